import { PolyregridError } from "../../errors.js";
import type { RegionFeature } from "../../geometry/features.js";
import type { RegionId } from "../grid.js";

/** The name under which a feature's own id, which is not one of its properties, can be asked for. */
export const OWN_ID = "id";

/** The ids and properties of features by column, which takes far less memory than an object for each. */
export class Fields {
  /** The number of features. */
  size = 0;
  /** Every field that any feature has, in the order in which they first appear. */
  readonly names: string[] = [];
  /** These have holes where a feature has no value. */
  private readonly columns = new Map<string, unknown[]>();
  private readonly ownIds: unknown[] = [];

  static of(features: readonly RegionFeature[]): Fields {
    const fields = new Fields();
    for (const feature of features) fields.add(feature);
    return fields;
  }

  add(feature: RegionFeature | undefined): void {
    const properties = feature?.properties ?? {};
    for (const name in properties) {
      let column = this.columns.get(name);
      if (!column) {
        if (name !== OWN_ID || this.ownIds.length === 0) this.names.push(name);
        this.columns.set(name, (column = []));
      }
      column[this.size] = properties[name];
    }
    if (feature?.id != null) {
      if (this.ownIds.length === 0 && !this.columns.has(OWN_ID)) this.names.push(OWN_ID);
      this.ownIds[this.size] = feature.id;
    }
    this.size++;
  }

  /** A field's value in each feature, or in the first few. What is neither text nor a number becomes text. */
  values(field: string, count = this.size): RegionId[] {
    if (this.names.includes(field)) return plainValues(this.columns.get(field) ?? this.ownIds, count);
    const known = this.names.length > 0 ? `The fields are ${this.names.join(", ")}` : "They have no fields";
    throw new PolyregridError("not-found", `The features have no field "${field}". ${known}.`);
  }

  get hasOwnIds(): boolean {
    return this.ownIds.some((id) => plainValue(id) !== null);
  }

  /** The ids from a field. Without one, the features' own ids, or their numbers from 0 if they have none. */
  ids(field?: string): RegionId[] {
    if (field !== undefined) return this.values(field);
    return this.hasOwnIds ? plainValues(this.ownIds, this.size) : [...Array(this.size).keys()];
  }
}

function plainValues(column: readonly unknown[], count: number): RegionId[] {
  const values = new Array<RegionId>(count);
  for (let k = 0; k < count; k++) values[k] = plainValue(column[k]);
  return values;
}

function plainValue(value: unknown): RegionId {
  if (value === undefined || value === null || Number.isNaN(value)) return null;
  if (typeof value === "string" || typeof value === "number") return value;
  return typeof value === "object" ? JSON.stringify(value) : String(value);
}
