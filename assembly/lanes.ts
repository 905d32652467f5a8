// Vectors of doubles or of singles, as `T` says.

/** Stores the first `count` lanes, which are not all of them. */
export function storePart<T>(address: usize, values: v128, count: usize): void {
  v128.store_lane<T>(address, values, 0);
  if (sizeof<T>() == 4) {
    if (count > 1) v128.store32_lane(address, values, 1, 4);
    if (count > 2) v128.store32_lane(address, values, 2, 8);
  }
}

/** The first `count` lanes, and zeros. */
export function firstLanes<T>(values: v128, count: usize): v128 {
  return v128.and(values, i32x4.lt_s(i32x4(0, 1, 2, 3), i32x4.splat(<i32>((count * sizeof<T>()) >> 2))));
}

export function sumLanes<T>(values: v128): f64 {
  if (sizeof<T>() == 8) return f64x2.extract_lane(values, 0) + f64x2.extract_lane(values, 1);
  return (
    <f64>(f32x4.extract_lane(values, 0) + f32x4.extract_lane(values, 1)) +
    <f64>(f32x4.extract_lane(values, 2) + f32x4.extract_lane(values, 3))
  );
}

/** Two neighbouring values, as doubles. */
export function loadTwo<T>(address: usize): v128 {
  return sizeof<T>() == 8 ? v128.load(address) : f64x2.promote_low_f32x4(v128.load64_zero(address));
}

/** One value as a double, and a zero. */
export function loadOne<T>(address: usize): v128 {
  return sizeof<T>() == 8 ? v128.load64_zero(address) : f64x2.promote_low_f32x4(v128.load32_zero(address));
}
