// As a Person, it can be fed anything. After section 6.3 of "Understanding TypeScript".
//
// expect safe-fts: rejected
// expect prod-fts: stuck type-error
// expect safe-ts: rejected

interface Vegetables { wash: () => string }
interface Person { eat: (food: any) => string }
interface Vegetarian { eat: (food: Vegetables) => string; myLunch: Vegetables }

var vegetarian: Vegetarian = {
  eat: function (food) { return "ate " + food.wash(); },
  myLunch: { wash: function () { return "a leek"; } },
};
var person: Person = vegetarian;
person.eat("steak");
