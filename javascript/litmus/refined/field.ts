// After section 4.1 of "Precise Type Checking for JavaScript" by Panagiotis Vekris: a grid with a border, in one array.
// expect rsc: value 5
// expect two-phase: unsupported
// expect javascript: value 5
/*@ type upTo<n> = {number | 0 <= v && v <= n} */
/*@ type grid<w, h> = {FArray<number> | len v = (w + 2) * (h + 2)} */
class Field {
  /*@ (Immutable) w: posint */
  w: number;
  /*@ (Immutable) h: posint */
  h: number;
  /*@ cells: grid<this.w, this.h> */
  cells: number[];
  /*@ new (w: posint, h: posint, cells: grid<w, h>): Field */
  constructor(w: number, h: number, cells: number[]) {
    this.w = w;
    this.h = h;
    this.cells = cells;
  }
  /*@ set(x: upTo<this.w>, y: upTo<this.h>, d: number): void */
  set(x: number, y: number, d: number): void {
    this.cells[x + 1 + (y + 1) * (this.w + 2)] = d;
  }
  /*@ get(x: upTo<this.w>, y: upTo<this.h>): number */
  get(x: number, y: number): number {
    return this.cells[x + 1 + (y + 1) * (this.w + 2)];
  }
  /*@ reset(cells: grid<this.w, this.h>): void */
  reset(cells: number[]): void {
    this.cells = cells;
  }
}
const field: Field = new Field(3, 7, new Array(45).fill(0));
field.reset(new Array(45).fill(1));
field.set(2, 5, 5);
field.get(2, 5);
