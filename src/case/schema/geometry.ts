import type * as z from "zod/mini";
import { component } from "./components.js";
import { body, domain } from "./plane-shapes.js";
import { solidBody, solidDomain, type SolidSettings } from "./solids.js";
import { list, mapping, number, optional, positive } from "./values.js";

/** Those above 9 are for first-order systems. */
const orders = [2, 3, 4, 5, 6, 7, 8, 9, 11, 13, 15, 17];

const grid = mapping({
  spacing: optional(positive),
  order: optional(
    number("2, 4, 6 or 8, or else 3, 5, 7 or 9 for Hermite's method (up to 17 for system)", { enum: orders }),
  ),
  wallResolution: optional(number("a number from 1 to 32", { minimum: 1, maximum: 32 })),
  accuracy: optional(number("a number from 1e-8 to 0.01", { minimum: 1e-8, maximum: 0.01 })),
});

export const geometryKeys = {
  domain: optional(domain),
  bodies: optional(list(body, "a list of at most 1000 bodies", 0, 1000)),
  components: optional(list(component, "a list of 1 to 1000 components", 1, 1000)),
  grid: optional(grid),
};

export const solidKeys = {
  ...geometryKeys,
  domain: solidDomain,
  bodies: optional(list(solidBody, "a list of at most 1000 bodies", 0, 1000)),
};

/** In three dimensions, the domain and the bodies stand under `solids` instead. */
export type GeometrySettings = z.output<z.ZodMiniObject<typeof geometryKeys>> & { readonly solids?: SolidSettings };
