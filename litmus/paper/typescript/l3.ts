// Litmus test 3 as printed in Appendix C of "Gradual Types for Objects Redux", by Benjamin Chung, Paley Li,
// Francesco Zappa Nardelli and Jan Vitek.
//
// expect typescript: value C
// expect thorn: stuck subtype-cast
// expect racket: stuck behavioral-cast
// expect transient: value C

class C {
    m(x: C): C { return x }
}

class D {
    n(x: D): D { return x }
}

class E {
    m(x: D): D { return x }
}

class F {
    m(x: E): E { return x }
    n(x: any): any { return this.m(x) }
}

new F().n(new C()).m(new C())
