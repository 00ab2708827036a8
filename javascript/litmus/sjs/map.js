// A literal with quoted keys is a map: it may grow, and all its values have one type.
//
// expect sjs: value 6
// expect javascript: value 6

var stock = { "nails": 1, "bolts": 2 };
stock["nuts"] = 3;
var total = 0;
for (var item in stock) { total += stock[item]; }
total;
