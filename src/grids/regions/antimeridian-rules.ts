export const ANTIMERIDIAN_RULES = ["auto", "short", "literal"] as const;

/**
 * What an edge of more than 180 degrees of longitude means: the `short` way round, or the `literal` long
 * way. `auto` is literal unless the edge would then cross its own ring.
 */
export type AntimeridianRule = (typeof ANTIMERIDIAN_RULES)[number];
