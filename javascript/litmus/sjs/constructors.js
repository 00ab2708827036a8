// A constructor fixes the own fields, and the statements after it fill the prototype.
//
// expect sjs: value 12
// expect flow: unsupported
// expect javascript: value 12

function Tile(side) { this.side = side; }
Tile.prototype.rim = function () { return 4 * this.side; };
var tiles = [new Tile(1), new Tile(2)];
var rim = 0;
for (var i = 0; i < tiles.length; i++) { rim += tiles[i].rim(); }
rim;
