/** Five-point Gauss–Legendre quadrature on [−1, 1], as [node, weight]. */
export const gaussRule: readonly (readonly number[])[] = [-1, 1]
  .flatMap((root) => {
    const node = Math.sqrt(5 + 2 * root * Math.sqrt(10 / 7)) / 3;
    const weight = (322 - 13 * root * Math.sqrt(70)) / 900;
    return [-node, node].map((signed) => [signed, weight]);
  })
  .concat([[0, 128 / 225]]);
