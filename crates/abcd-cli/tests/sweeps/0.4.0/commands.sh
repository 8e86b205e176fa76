#!/bin/sh
# The commands that built and detected this folder. Run in an empty folder, they give it again.
exit_code=0 # A command that fails stops no other, but the script then fails too.

folder=grid

# Needs: "sizes.txt"
abcd sweep --sizes sizes.txt --xi 0.1,0.5 --steps 1 --moves 0.1 --format none --seed 1 -o "$folder" || exit_code=$?

# Needs: "sh"
abcd detect "$folder" 'alone=sh -c "echo rounds 7 >&2; seq {first} {vertices}"' --set first=1 --trials 2 --metric 'rounds=rounds (.)' || exit_code=$?

exit "$exit_code"
