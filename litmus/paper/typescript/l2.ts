// Litmus test 2 as printed in Appendix C of "Gradual Types for Objects Redux", by Benjamin Chung, Paley Li,
// Francesco Zappa Nardelli and Jan Vitek.
//
// expect typescript: value T
// expect thorn: stuck subtype-cast
// expect racket: value T
// expect transient: value T

class Q {
    n(x: Q): Q { return this }
}

class A {
    m(x: A): A { return this }
}

class I {
    m(x:Q):I { return this }
}

class T {
    s(x: I): T { return this }
    t(x: any): any { return this.s(x) }
}

new T().t(new A())
