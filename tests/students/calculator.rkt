#lang racket

(define (evaluate expr env)
  (match expr
    [(? number?) expr]
    [(? symbol?) (let ([binding (assoc expr env)])
                   (if binding (cdr binding) (error 'evaluate "unbound variable ~a" expr)))]
    [(list '+ a b) (+ (evaluate a env) (evaluate b env))]
    [(list '* a b) (* (evaluate a env) (evaluate b env))]
    [(list '/ a b) (/ (evaluate a env) (evaluate b env))]
    [`(let ,name ,value ,body) (evaluate body (cons (cons name (evaluate value env)) env))]
    [_ (error "bad expression:" expr)]))

(define (try expr)
  (with-handlers ([exn:fail? (lambda (e) (printf "error: ~a\n" (exn-message e)))])
    (printf "~s = ~a\n" expr (evaluate expr '((x . 10))))))

(try '(+ 1 (* 2 x)))
(try '(let y 4 (/ x y)))
(try '(* 1.5 x))
(try '(+ z 1))
(try '(/ 1 0))
(try '(- 1))
