((for "ada" 3) (against "bo" 1) (for "cy" 4) ; a comment
 (for "di" 1) (against "ed" 5))
