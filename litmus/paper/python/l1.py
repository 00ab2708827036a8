# Litmus test 1 of "Gradual Types for Objects Redux" (Appendix C), by Benjamin Chung, Paley Li,
# Francesco Zappa Nardelli and Jan Vitek.
# An A, which has no method n, is passed where an I is wanted.
#
# expect typescript: value T
# expect thorn: stuck subtype-cast
# expect racket: stuck behavioral-cast
# expect transient: stuck subtype-cast

class A:
    def m(self, x:A) -> A:
        return self

class I:
    def n(self, x:I) -> I:
        return self

class T:
    def s(self, x:I) -> T:
        return self
    def t(self, x:Dyn) -> Dyn:
        return self.s(x)

T().t(A())
