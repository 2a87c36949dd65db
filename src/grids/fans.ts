/** The faces round each node of a mesh, in order. */

/** `slots` node numbers for each face, counter-clockwise. Slots at the end of a face may hold -1. */
export interface Faces {
  readonly corners: Int32Array;
  readonly slots: number;
}

/** The corner of a face at a node. It sweeps counter-clockwise from one neighbouring node to another. */
export interface Wedge {
  readonly face: number;
  readonly from: number;
  readonly to: number;
}

/** Wedges that follow one another. A node has one closed fan, or on a boundary one or more open ones. */
export type Fan = readonly Wedge[];

export const isClosed = (fan: Fan): boolean => fan[0].from === fan[fan.length - 1].to;

export function fansAroundNodes({ corners, slots }: Faces, nodeCount: number): (node: number) => Fan[] {
  // The slots that hold each node, as linked lists.
  const heads = new Int32Array(nodeCount).fill(-1);
  const links = new Int32Array(corners.length);
  corners.forEach((node, slot) => {
    if (node < 0) return;
    links[slot] = heads[node];
    heads[node] = slot;
  });
  const wedgeAt = (slot: number): Wedge => {
    const face = Math.floor(slot / slots);
    const first = face * slots;
    let last = first + slots - 1;
    while (corners[last] < 0) last--;
    const from = corners[slot === last ? first : slot + 1];
    return { face, from, to: corners[slot === first ? last : slot - 1] };
  };
  return (node) => {
    const wedges: Wedge[] = [];
    for (let slot = heads[node]; slot >= 0; slot = links[slot]) wedges.push(wedgeAt(slot));
    return chain(wedges);
  };
}

function chain(wedges: Wedge[]): Fan[] {
  const fans: Fan[] = [];
  while (wedges.length > 0) {
    const fan: Wedge[] = [];
    const opening = wedges.findIndex(({ from }) => !wedges.some(({ to }) => to === from));
    for (let next = Math.max(opening, 0); next >= 0;) {
      const [wedge] = wedges.splice(next, 1);
      fan.push(wedge);
      next = wedges.findIndex(({ from }) => from === wedge.to);
    }
    fans.push(fan);
  }
  return fans;
}
