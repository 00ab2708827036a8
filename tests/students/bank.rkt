#lang racket

(define (make-account balance)
  (define (withdraw amount)
    (if (>= balance amount)
        (begin (set! balance (- balance amount)) balance)
        "Insufficient funds"))
  (define (deposit amount)
    (set! balance (+ balance amount))
    balance)
  (lambda (message)
    (case message
      [(withdraw) withdraw]
      [(deposit) deposit]
      [else (error "Unknown request" message)])))

(define account (make-account 100))
((account 'withdraw) 30)
((account 'withdraw) 200)
((account 'deposit) 12.5)

(struct counter (name [count #:mutable]) #:transparent)
(define clicks (counter 'clicks 0))
(for ([i 3]) (set-counter-count! clicks (add1 (counter-count clicks))))
clicks

(define total (box 0))
(for-each (lambda (n) (set-box! total (+ n (unbox total)))) (range 1 11))
(displayln (unbox total))
