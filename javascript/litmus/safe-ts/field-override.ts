// Fields are mutable, so a subclass cannot narrow one. After section 4.3 of "Safe & Efficient Gradual
// Typing for TypeScript".
//
// expect safe-fts: unsupported
// expect prod-fts: unsupported
// expect safe-ts: rejected

class Animal {}
class Cat extends Animal {}
class Cage { occupant: Animal; }
class CatCage extends Cage { occupant: Cat; }
