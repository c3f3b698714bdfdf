#include "canvas/geometry.h"

namespace airchain {
namespace {

bool IsNear(Point p) { return std::abs(p.x) <= kFarthest && std::abs(p.y) <= kFarthest; }

Point Mix(Point p, Point q, double t) { return {p.x + (q.x - p.x) * t, p.y + (q.y - p.y) * t}; }

void Add(Path& path, ac_verb verb, Point p) {
  path.verbs.push_back(verb);
  path.points.push_back(
      {std::clamp(p.x, -kFarthest, kFarthest), std::clamp(p.y, -kFarthest, kFarthest)});
}

// Clamping the ends alone would turn the line, so it gets a corner wherever it crosses a limit.
void AddLine(Path& path, Point from, Point to) {
  std::vector<std::pair<double, Point>> crossings;
  for (const double limit : {-kFarthest, kFarthest}) {
    if ((from.x < limit) != (to.x < limit)) {
      const double t = (limit - from.x) / (to.x - from.x);
      crossings.push_back({t, {limit, Mix(from, to, t).y}});
    }
    if ((from.y < limit) != (to.y < limit)) {
      const double t = (limit - from.y) / (to.y - from.y);
      crossings.push_back({t, {Mix(from, to, t).x, limit}});
    }
  }
  std::sort(crossings.begin(), crossings.end(),
            [](const auto& p, const auto& q) { return p.first < q.first; });
  for (const auto& crossing : crossings) Add(path, AC_VERB_LINE, crossing.second);
  Add(path, AC_VERB_LINE, to);
}

// Halves a curve until each part is either near, or nowhere that a canvas can be.
void AddCubic(Path& path, Point p0, Point p1, Point p2, Point p3, int depth) {
  const Point hull[] = {p0, p1, p2, p3};
  if (std::all_of(hull, hull + 4, IsNear)) {
    path.verbs.push_back(AC_VERB_CUBIC);
    path.points.insert(path.points.end(), hull + 1, hull + 4);
    return;
  }
  constexpr int kSeen = int(kFarthest / 2);
  if (depth == 0 || Intersection(BoundsOf(hull, 4, 1), {-kSeen, -kSeen, kSeen, kSeen}).empty()) {
    return AddLine(path, p0, p3);
  }
  const Point a = Mix(p0, p1, 0.5), b = Mix(p1, p2, 0.5), c = Mix(p2, p3, 0.5);
  const Point ab = Mix(a, b, 0.5), bc = Mix(b, c, 0.5), middle = Mix(ab, bc, 0.5);
  AddCubic(path, p0, a, ab, middle, depth - 1);
  AddCubic(path, middle, bc, c, p3, depth - 1);
}

}  // namespace

Box BoundsOf(const Point* points, size_t count, double margin) {
  if (count == 0) return {};
  Point low = points[0], high = low;
  for (size_t i = 1; i < count; ++i) {
    low = {std::min(low.x, points[i].x), std::min(low.y, points[i].y)};
    high = {std::max(high.x, points[i].x), std::max(high.y, points[i].y)};
  }
  // Not std::floor, which is a call on a plain x86-64, and this runs for every sprite.
  const auto down = [](double value) {
    const double near = std::clamp<double>(value, kEverywhere.left, kEverywhere.right);
    return int(near) - (near < int(near));
  };
  return {down(low.x - margin), down(low.y - margin), -down(-high.x - margin),
          -down(-high.y - margin)};
}

Box BoundsOf(const Matrix& matrix, Point from, Point to, double margin) {
  const Point corners[] = {matrix(from), matrix({to.x, from.y}), matrix({from.x, to.y}),
                           matrix(to)};
  return BoundsOf(corners, 4, margin);
}

double LengthBound(const Path& path) {
  double length = 0;
  for (size_t i = 1; i < path.points.size(); ++i) {
    const Point from = path.points[i - 1], to = path.points[i];
    length += std::hypot(to.x - from.x, to.y - from.y);
  }
  return 2 * length;  // closing a figure at most doubles it
}

void Confine(Path& path) {
  if (std::all_of(path.points.begin(), path.points.end(), IsNear)) return;
  Path confined;
  Point start{}, last{};
  const Point* p = path.points.data();
  for (const ac_verb verb : path.verbs) {
    if (verb == AC_VERB_MOVE) Add(confined, verb, start = *p);
    if (verb == AC_VERB_LINE) AddLine(confined, last, *p);
    if (verb == AC_VERB_CUBIC) AddCubic(confined, last, p[0], p[1], p[2], 12);
    if (verb == AC_VERB_CLOSE) {
      AddLine(confined, last, start);
      confined.verbs.push_back(verb);
    }
    p += PointsOf(verb);
    last = verb == AC_VERB_CLOSE ? start : p[-1];
  }
  path = std::move(confined);
}

}  // namespace airchain
