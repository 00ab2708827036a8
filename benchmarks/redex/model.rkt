#lang racket/base
;; A PLT Redex model of the paper's core: subtyping, both casts and reduction.
;;
;; It is written to show Redex at its best: parts that a rule only carries along are matched by `any`, so they
;; are not checked against the grammar at each step. Every parameter is called x.

(require racket/contract racket/list redex/reduction-semantics)

(provide (contract-out [run (-> list? any/c natural-number/c (values string? natural-number/c natural-number/c))]))

;; A configuration is (K e σ). K is a list of k, and σ a list of objects (C a ...) in the order of their addresses.
(define-language KafKa
  (k ::= (C (f ...) (md ...)))
  (md ::= (m t t e))
  (t ::= ★ C)
  (e ::= x this a (read e f) (write e f e) (new C e ...) (seq e e)
     (call e m t t e) (dyn e m e) (subcast t e) (behcast t e))
  (E ::= hole (write a f E) (new C a ... E any ...) (seq E any)
     (call E m t t any) (call a m t t E) (dyn E m any) (dyn a m E) (subcast t E) (behcast t E))
  (a ::= natural)
  (C f m ::= string))

(define (class-of σ a) (first (list-ref σ a)))
(define (methods K t) (if (eq? t '★) '() (third (assoc t K))))
(define (slot K σ a f) (add1 (index-of (second (assoc (class-of σ a) K)) f)))
(define (overloads K C m) (filter (λ (md) (equal? (first md) m)) (methods K C)))

;; [a/this, a'/x] e
(define (substitute-in e a argument)
  (cond [(eq? e 'this) a]
        [(eq? e 'x) argument]
        [(list? e) (map (λ (part) (substitute-in part a argument)) e)]
        [else e]))

;; M K ⊢ t <: t, where M holds the pairs that are assumed.
(define-metafunction KafKa
  [(subtype any_M any_K t t) #t]
  [(subtype (_ ... (C_1 C_2) _ ...) any_K C_1 C_2) #t]
  [(subtype (any_M ...) any_K C_1 C_2)
   ,(for/and ([md (methods (term any_K) (term C_2))])
      (and (term (select ((C_1 C_2) any_M ...) any_K C_1 ,@(take md 3))) #t))]
  [(subtype _ _ _ _) #f])

;; The method m(t1): t2 of C with t <: t1 and t2 <: u, or #f.
(define-metafunction KafKa
  [(select any_M any_K C m t t_u)
   ,(findf (λ (md) (and (term (subtype any_M any_K t ,(second md))) (term (subtype any_M any_K ,(third md) t_u))))
           (overloads (term any_K) (term C) (term m)))])

(define (wrappable? K C t)
  (define (names t) (map first (methods K t)))
  (and (andmap (λ (m) (member m (names C))) (names t))
       (not (check-duplicates (names C)))
       (not (check-duplicates (names t)))))

;; The wrapper's method for (m t1 t2 e), given the target and its methods.
(define-metafunction KafKa
  [(guard (m t_1 t_2 _) ★ _) (guard (m t_1 t_2 x) "" ((m ★ ★ x)))]
  [(guard (m t_1 t_2 _) C (_ ... (m t_3 t_4 _) _ ...))
   (m t_3 t_4 (behcast t_4 (call (read this "that") m t_1 t_2 (behcast t_1 x))))]
  [(guard (m t_1 t_2 _) C _) (m t_1 t_2 (call (read this "that") m t_1 t_2 x))])

(define (wrapper name K C t)
  (list name '("that") (for/list ([md (methods K C)]) (term (guard ,md ,t ,(methods K t))))))

(define reduce
  (reduction-relation
   KafKa
   (--> (any_K (in-hole E (new C a ...)) any_σ)
        (any_K (in-hole E ,(length (term any_σ))) ,(append (term any_σ) (term ((C a ...)))))
        New)
   (--> (any_K (in-hole E (read a f)) any_σ)
        (any_K (in-hole E ,(list-ref (list-ref (term any_σ) (term a)) (apply slot (term (any_K any_σ a f)))))
               any_σ)
        Read)
   (--> (any_K (in-hole E (write a f a_1)) any_σ)
        (any_K (in-hole E a_1)
               ,(list-update (term any_σ) (term a)
                             (λ (object) (list-set object (apply slot (term (any_K any_σ a f))) (term a_1)))))
        Write)
   (--> (any_K (in-hole E (seq a any_e)) any_σ) (any_K (in-hole E any_e) any_σ) Seq)
   (--> (any_K (in-hole E (call a m t t_u a_1)) any_σ)
        (any_K (in-hole E ,(apply substitute-in (term (any_e a a_1)))) any_σ)
        (where (_ _ _ any_e) (select () any_K ,(class-of (term any_σ) (term a)) m t t_u))
        Call)
   (--> (any_K (in-hole E (dyn a m a_1)) any_σ)
        (any_K (in-hole E ,(apply substitute-in (term (any_e a a_1)))) any_σ)
        (where (_ ... (m ★ ★ any_e) _ ...) ,(methods (term any_K) (class-of (term any_σ) (term a))))
        DynCall)
   (--> (any_K (in-hole E (subcast t a)) any_σ)
        (any_K (in-hole E a) any_σ)
        (side-condition (or (eq? (term t) '★) (term (subtype () any_K ,(class-of (term any_σ) (term a)) t))))
        SubCast)
   (--> ((any_k ...) (in-hole E (behcast t a)) (any_o ...))
        ((any_k ... ,(apply wrapper (term (C_W (any_k ...) C t))))
         (in-hole E ,(length (term (any_o ...))))
         (any_o ... (C_W a)))
        (where C ,(class-of (term (any_o ...)) (term a)))
        (side-condition (apply wrappable? (term ((any_k ...) C t))))
        (where C_W ,(format "wrapper ~a" (length (term (any_k ...)))))
        BehCast)))

(define-metafunction KafKa
  [(stuck (in-hole E (dyn a m a_1))) "stuck missing-method"]
  [(stuck (in-hole E (subcast t a))) "stuck subtype-cast"]
  [(stuck (in-hole E (behcast t a))) "stuck behavioral-cast"])

;; The outcome of the program K e on this fuel, its steps and its wrappers.
(define (run K e fuel)
  (define (innermost σ a)
    (if (assoc (class-of σ a) K) (class-of σ a) (innermost σ (second (list-ref σ a)))))
  (let loop ([configuration (list K e '())] [steps 0])
    (define-values (classes term-now σ) (apply values configuration))
    (define (end outcome) (values outcome steps (- (length classes) (length K))))
    (define next (apply-reduction-relation reduce configuration))
    (cond [(number? term-now) (end (string-append "value " (innermost σ term-now)))]
          [(null? next) (end (term (stuck ,term-now)))]
          [(= steps fuel) (end "out-of-fuel")]
          [else (loop (first next) (add1 steps))])))
