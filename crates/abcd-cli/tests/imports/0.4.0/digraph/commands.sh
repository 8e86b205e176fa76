#!/bin/sh
# The commands that built and detected this folder. Run in an empty folder, they give it again.
exit_code=0 # A command that fails stops no other, but the script then fails too.

folder=digraph

# Needs: "friends.csv", "groups.csv"
abcd import friends.csv groups.csv --directed -o "$folder" || exit_code=$?

exit "$exit_code"
