#lang racket/base
;; Runs each file that is named, as `racket FILE` would, in at most 1 GiB. It prints `start` before it runs
;; a program, and one line of JSON after it.
(require json (only-in racket/contract/combinator exn:fail:contract:blame?)
         (only-in racket/class exn:fail:object?))
(define-namespace-anchor here)

(define (say line) (displayln line) (flush-output))

(define (describe e)
  (cond [(exn:fail:contract:blame? e) 'blame]
        [(exn:fail:object? e) 'object]
        [(exn:fail:contract:variable? e) 'variable]
        [(exn:fail:contract:arity? e) 'arity]
        [(exn:fail:contract:divide-by-zero? e) 'divide-by-zero]
        [(regexp-match? #rx"^shape-check" (exn-message e)) 'shape-check]
        [(regexp-match? #rx"^Assertion" (exn-message e)) 'assertion]
        [(exn:fail:contract? e) 'contract]
        [else 'error]))

;; What is wrong with the text of the module, if anything.
(define (declare path)
  (define errors (open-output-string))
  (with-handlers ([exn:fail? (λ (e) (format "syntax: ~a~a" (get-output-string errors) (exn-message e)))])
    (parameterize ([current-error-port errors]) (module-declared? path #t))
    #f))

(define (run path)
  (define err "memory: the limit was reached")
  (define (require-submodule name)
    (when (module-declared? `(submod ,path ,name) #t) (dynamic-require `(submod ,path ,name) #f)))
  (define (go)
    (set! err (with-handlers ([exn:fail? (λ (e) (format "~a: ~a" (describe e) (exn-message e)))]
                              [(λ (value) (not (exn? value))) (λ (value) (format "raised: ~a" value))])
                (require-submodule 'configure-runtime)
                (dynamic-require path #f)
                (require-submodule 'main)
                "")))
  (parameterize ([current-custodian (make-custodian)])
    (custodian-limit-memory (current-custodian) (expt 2 30))
    (thread-wait (thread go)))
  err)

(parameterize ([current-namespace (namespace-anchor->empty-namespace here)])
  (for ([name (current-command-line-arguments)])
    (define-values (path out) (values (path->complete-path name) (open-output-string)))
    (define invalid (declare path))
    (say "start")
    (define err (or invalid (parameterize ([current-output-port out]) (run path))))
    (say (jsexpr->string (hasheq 'out (get-output-string out) 'err err)))))
