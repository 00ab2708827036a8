#lang racket/base
;; Reads core text in the paper's fragment, as the terms of the model.

(require racket/contract racket/list racket/match)

(provide (contract-out [parse (-> string? (values list? any/c))]))

(define (parse text)
  (define tokens (regexp-match* #px"<\\||\\|>|->|\\w+|\\S" (regexp-replace* #px"//[^\n]*" text "")))
  (define (at? token) (and (pair? tokens) (equal? (first tokens) token)))
  (define (next!) (begin0 (first tokens) (set! tokens (rest tokens))))
  (define (skip? token) (and (at? token) (next!)))
  (define (expect! token) (or (skip? token) (error 'parse "expected ~a before ~a" token tokens)))
  (define (between open read close) (expect! open) (begin0 (read) (expect! close)))
  (define (type) (if (skip? "any") '★ (next!)))

  (define (sequence)
    (define e (operand))
    (if (skip? ";") `(seq ,e ,(sequence)) e))
  (define (operand)
    (cond [(at? "<") `(subcast ,(between "<" type ">") ,(operand))]
          [(at? "<|") `(behcast ,(between "<|" type "|>") ,(operand))]
          [else (suffixes (atom))]))
  (define (atom)
    (match (next!)
      ["(" (begin0 (sequence) (expect! ")"))]
      ["this" 'this]
      ["new" `(new ,(next!) ,@(between "(" arguments ")"))]
      [_ 'x]))
  (define (arguments)
    (if (at? ")") '() (cons (begin0 (sequence) (skip? ",")) (arguments))))
  (define (suffixes e)
    (define name (and (or (at? "@") (at? ".")) (second tokens)))
    (cond [(skip? "@") (suffixes `(dyn ,e ,(next!) ,(between "(" sequence ")")))]
          [(not (and (skip? ".") (next!))) e]
          [(at? ":") (suffixes `(call ,e ,name ,(between ":" type "->") ,(type) ,(between "(" sequence ")")))]
          [(skip? "=") `(write ,e ,name ,(operand))]
          [else (suffixes `(read ,e ,name))]))

  ;; A field is its name, since reduction needs no more of it.
  (define (members)
    (define name (and (not (at? "}")) (next!)))
    (cond [(not name) '()]
          [(skip? ":") (type) (cons name (members))]
          [else (define parameter (between "(" (λ () (next!) (expect! ":") (type)) ")"))
                (expect! ":")
                (cons (list name parameter (type) (between "{" sequence "}")) (members))]))
  (define classes
    (for/list ([_ (in-naturals)] #:break (not (skip? "class")))
      (define name (next!))
      (define-values (fields methods) (partition string? (between "{" members "}")))
      (list name fields methods)))
  (values classes (sequence)))
