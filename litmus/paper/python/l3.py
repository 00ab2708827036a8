# Litmus test 3 of "Gradual Types for Objects Redux" (Appendix C), by Benjamin Chung, Paley Li,
# Francesco Zappa Nardelli and Jan Vitek.
# A C passes for an E, and its method is then called with a C.
#
# expect typescript: value C
# expect thorn: stuck subtype-cast
# expect racket: stuck behavioral-cast
# expect transient: value C

class C:
    def m(self, x:C) -> C:
        return x

class D:
    def n(self, x:D) -> D:
        return x

class E:
    def m(self, x:D) -> D:
        return x

class F:
    def m(self, x:E) -> E:
        return x
    def n(self, x:Dyn) -> Dyn:
        return self.m(x)

F().n(C()).m(C())
