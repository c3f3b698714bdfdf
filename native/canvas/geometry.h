// Points, boxes, matrices and paths, as every painter gets them.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <vector>

#include "include/canvas.h"

namespace airchain {

// No path reaches farther than this from the origin, and no pen is wider. Rasterisers work in
// fixed point, and overflow not far beyond.
constexpr double kFarthest = 1 << 17;

struct Point {
  double x, y;
};

// Whole pixels, without `right` and `bottom`.
struct Box {
  int left = 0, top = 0, right = 0, bottom = 0;

  int width() const { return right - left; }
  int height() const { return bottom - top; }
  bool empty() const { return left >= right || top >= bottom; }
  Box Grown(int x, int y) const {
    return empty() ? Box{} : Box{left - x, top - y, right + x, bottom + y};
  }
  Box Moved(int x, int y) const { return {left + x, top + y, right + x, bottom + y}; }
};

constexpr Box kEverywhere{-(1 << 20), -(1 << 20), 1 << 20, 1 << 20};

inline Box Intersection(const Box& a, const Box& b) {
  const Box both{std::max(a.left, b.left), std::max(a.top, b.top), std::min(a.right, b.right),
                 std::min(a.bottom, b.bottom)};
  return both.empty() ? Box{} : both;
}

inline Box Union(const Box& a, const Box& b) {
  if (a.empty() || b.empty()) return a.empty() ? b : a;
  return {std::min(a.left, b.left), std::min(a.top, b.top), std::max(a.right, b.right),
          std::max(a.bottom, b.bottom)};
}

struct Matrix {
  double a = 1, b = 0, c = 0, d = 1, e = 0, f = 0;

  Point operator()(Point p) const { return {a * p.x + c * p.y + e, b * p.x + d * p.y + f}; }
  // Applies `m` first.
  Matrix operator*(const Matrix& m) const {
    const Point origin = (*this)({m.e, m.f});
    return {a * m.a + c * m.b, b * m.a + d * m.b, a * m.c + c * m.d,
            b * m.c + d * m.d, origin.x,          origin.y};
  }
  double determinant() const { return a * d - b * c; }
  bool invertible() const { return std::abs(determinant()) > 1e-30; }
  Matrix Inverse() const {
    const double k = 1 / determinant();
    return {d * k, -b * k, -c * k, a * k, (c * f - d * e) * k, (b * e - a * f) * k};
  }
  // The most and the least that it lengthens a line by.
  double LargestScale() const { return (std::hypot(a + d, b - c) + std::hypot(a - d, b + c)) / 2; }
  double SmallestScale() const { return std::abs(determinant()) / LargestScale(); }
};

// Each figure starts with a move. A line has one point, a cubic three, and a close none.
struct Path {
  std::vector<ac_verb> verbs;
  std::vector<Point> points;
};

inline int PointsOf(ac_verb verb) { return verb == AC_VERB_CUBIC ? 3 : verb != AC_VERB_CLOSE; }

// The pixels that the points' hull touches, once it is grown by `margin`.
Box BoundsOf(const Point* points, size_t count, double margin = 0);
Box BoundsOf(const Matrix& matrix, Point from, Point to, double margin = 0);

// No less than the path's length.
double LengthBound(const Path& path);

// Presses what lies beyond kFarthest flat against that limit, and leaves the rest where it is.
void Confine(Path& path);

}  // namespace airchain
