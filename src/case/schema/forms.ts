// Most of the schema is functions, which zod cannot see into. So each also says what it takes, for the JSON Schema.
import type * as z from "zod/mini";

export interface Form {
  /** Keywords of JSON Schema. */
  readonly keywords?: Record<string, unknown>;
  /** It takes whatever any of these takes. */
  readonly anyOf?: readonly z.ZodMiniType[];
  /** It is a list of these. */
  readonly items?: z.ZodMiniType;
  /** It is a mapping from names of the user's to these. */
  readonly values?: z.ZodMiniType;
}

const forms = new WeakMap<z.core.$ZodType, Form>();

export function withForm<Schema extends z.ZodMiniType>(schema: Schema, form: Form): Schema {
  forms.set(schema, form);
  return schema;
}

export function formOf(schema: z.core.$ZodType): Form | undefined {
  return forms.get(schema);
}
