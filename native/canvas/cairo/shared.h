// Owners for Cairo's and GLib's objects, and what the files of this back end share.
#pragma once

#include <cairo.h>
#include <glib-object.h>

#include <memory>

#include "canvas/list.h"

namespace airchain {

template <auto release>
struct Releaser {
  template <typename T>
  void operator()(T* object) const {
    release(object);
  }
};

template <typename T, auto release>
using Owned = std::unique_ptr<T, Releaser<release>>;

template <typename T>
using Object = Owned<T, g_object_unref>;
using Context = Owned<cairo_t, cairo_destroy>;
using Surface = Owned<cairo_surface_t, cairo_surface_destroy>;
using Pattern = Owned<cairo_pattern_t, cairo_pattern_destroy>;

// A surface over pixels that must outlive it.
Surface Wrap(const Pixels& pixels);
Pixels PixelsOf(cairo_surface_t* surface);

// A clear surface that lies at `box` on the canvas.
Surface MakeSurface(cairo_format_t format, const Box& box);

// The pixels that the clip lets through.
Box ClipBox(cairo_t* cr);

void AppendPath(cairo_t* cr, const Path& path);

// Strokes the current path.
void Stroke(cairo_t* cr, const Pen& pen);

// `alpha` fades colours and gradients, but not images.
Pattern MakePattern(const Paint& paint, double alpha);

// Narrows the clip to where an image lies that repeats one way only. Cairo can't do that itself.
void ClipToPaint(cairo_t* cr, const Paint& paint);

}  // namespace airchain
