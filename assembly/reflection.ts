const pointsAhead: usize = 64;

/**
 * field[wall + k · outward] = sign · field[wall − k · outward], for k = 1 … layers.
 *
 * Layout: `walls` is [point][wall, outward, sign]. `T` is the type of the field.
 */
function reflectIn<T>(walls: usize, count: i32, layers: i32, field: usize): void {
  const end = walls + <usize>count * 12;
  for (let point = walls, fetched = walls; point < end; point += 12) {
    // Across the first axis each point misses the cache. Loads in a loop this short wait for their lines all at once.
    if (point == fetched) {
      for (const last = min(end, point + 12 * pointsAhead); fetched < last; fetched += 12) {
        const wall = load<usize>(fetched);
        const reach = load<usize>(fetched, 4) * <usize>layers;
        load<T>(field + (wall - reach) * sizeof<T>());
        load<T>(field + (wall + reach) * sizeof<T>());
      }
    }
    const wall = field + load<usize>(point) * sizeof<T>();
    const outward = load<usize>(point, 4) * sizeof<T>();
    const sign = <T>load<i32>(point, 8);
    for (let left = layers, step = outward; left > 0; left--, step += outward)
      store<T>(wall + step, sign * load<T>(wall - step));
  }
}

export function reflect(walls: usize, count: i32, layers: i32, field: usize): void {
  reflectIn<f64>(walls, count, layers, field);
}

export function reflectSingle(walls: usize, count: i32, layers: i32, field: usize): void {
  reflectIn<f32>(walls, count, layers, field);
}
