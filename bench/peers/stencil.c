/* The wave step of order 4 on a square or a cube of N cells, and the bandwidth of the memory. Prints JSON.
 * Usage: stencil 2 N | stencil 3 N | stencil bandwidth */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

/* Rows of a cube are taken this many at a time through all its planes, so that they stay in the cache. */
enum { TILE = 24 };

typedef struct {
  double centre, near, far, diagonal;
} Weights;

static double now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return time.tv_sec + 1e-9 * time.tv_nsec;
}

static void step_square(const double *restrict u, double *restrict older, long size, Weights w) {
  for (long y = 2; y < size - 2; y++)
    for (long i = y * size + 2; i < (y + 1) * size - 2; i++)
      older[i] = w.centre * u[i] - older[i] + w.near * (u[i - 1] + u[i + 1] + u[i - size] + u[i + size]) +
                 w.far * (u[i - 2] + u[i + 2] + u[i - 2 * size] + u[i + 2 * size]) +
                 w.diagonal * (u[i - size - 1] + u[i - size + 1] + u[i + size - 1] + u[i + size + 1]);
}

static void step_cube(const double *restrict u, double *restrict older, long size, Weights w) {
  const long row = size, plane = size * size;
#define AROUND(step) (u[i - (step)] + u[i + (step)])
  for (long tile = 2; tile < size - 2; tile += TILE)
    for (long z = 2; z < size - 2; z++)
      for (long y = tile; y < tile + TILE && y < size - 2; y++)
        for (long i = z * plane + y * row + 2; i < z * plane + (y + 1) * row - 2; i++)
          older[i] = w.centre * u[i] - older[i] + w.near * (AROUND(1) + AROUND(row) + AROUND(plane)) +
                     w.far * (AROUND(2) + AROUND(2 * row) + AROUND(2 * plane)) +
                     w.diagonal * ((AROUND(row - 1) + AROUND(row + 1)) + (AROUND(plane - 1) + AROUND(plane + 1)) +
                                   (AROUND(plane - row) + AROUND(plane + row)));
}

/* It moves what a step does: two arrays in, and one out. */
static void stream(const double *restrict u, double *restrict older, long count) {
  for (long i = 0; i < count; i++) older[i] = 0.5 * u[i] - older[i];
}

int main(int count, char **given) {
  const int dimension = strcmp(given[1], "bandwidth") ? atoi(given[1]) : 0;
  const long cells = dimension ? atol(given[count - 1]) : 5000, size = cells + 4;
  const long length = size * size * (dimension == 3 ? size : 1);
  const double courant = 0.25, square = courant * courant / 12;
  Weights w = {0, 4 * courant / 3 - 4 * dimension * square, square - courant / 12, 2 * square};
  w.centre = 2 - 2 * dimension * (w.near + w.far + (dimension - 1) * w.diagonal);

  double *levels[2] = {aligned_alloc(64, 8 * length + 64), aligned_alloc(64, 8 * length + 64)};
  for (long i = 0; i < length; i++) levels[0][i] = levels[1][i] = sin(i);
  double quickest = INFINITY;
  const double started = now();
  for (int step = 0; step < 10 || now() - started < 1.5; step++) {
    const double before = now(), *u = levels[step % 2];
    double *older = levels[1 - step % 2];
    if (dimension == 2) step_square(u, older, size, w);
    else if (dimension == 3) step_cube(u, older, size, w);
    else stream(u, older, length);
    quickest = fmin(quickest, now() - before);
  }
  const double points = dimension ? pow(cells, dimension) : length;
  printf("{\"rate\": %.1f, \"sample\": %g}\n", 1e-6 * points / quickest, levels[0][length / 2 + size / 2]);
}
