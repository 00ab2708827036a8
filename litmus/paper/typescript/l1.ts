// Litmus test 1 as printed in Appendix C of "Gradual Types for Objects Redux", by Benjamin Chung, Paley Li,
// Francesco Zappa Nardelli and Jan Vitek.
//
// expect typescript: value T
// expect thorn: stuck subtype-cast
// expect racket: stuck behavioral-cast
// expect transient: stuck subtype-cast

class A {
    m(x: A): A { return this }
}

class I {
    n(x:I):I { return this }
}

class T {
    s(x: I): T { return this }
    t(x: any): any { return this.s(x) }
}

new T().t(new A())
