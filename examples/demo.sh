#!/bin/sh
# A few telling problems. Each line gives the exit status to expect: 0 for yes, 1 for no.
set -u
cd "$(dirname "$0")/.."

show() {
  printf '\n# %s\n$ %s\n' "$2" "$3"
  eval "$3"
  [ $? = "$1" ] || exit 1
}

show 1 'A repeated choice is not the same as "each in any order".' "ure subset '(a? | b*)*' 'a? || b*'"
show 0 'Every amount from 8 up can be paid in threes and fives.' "ure subset 'a[8,*]' '(a^3 | a^5)*'"
show 0 'Counts are never unrolled.' "ure member '(a^3 | a^5 | a || b)*' 'a^1000000000000000000008 b^1000000000000000000000'"
show 1 'Validation in any order, with the cause.' "ure validate examples/dblp.dims examples/dblp-invalid.xml --all-errors"
show 1 'The DTD allows more than the schema, and here is a document.' "ure schema subset examples/dblp.dtd examples/dblp.dims"
show 1 'What the next version of an XSD breaks.' "ure schema subset examples/orders.xsd examples/orders-next.xsd --all"
show 0 'The schema makes a predicate redundant.' "ure query minimize '/dblp/book[author=\"X\"][title]' --schema examples/dblp.dims"
show 0 'Hard instances with known answers.' "ure generate qbf --vars 20 --count 6 | ure batch - >/dev/null"
