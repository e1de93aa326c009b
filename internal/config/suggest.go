package config

import (
	"fmt"
	"strings"
)

// Closest returns the choice that word is most likely a misspelling of, or "".
func Closest(word string, choices []string) string {
	typed := []rune(strings.ToLower(word))
	best, least := "", min(max(len(typed)/3, 1), 3)+1
	for _, choice := range choices {
		known := []rune(strings.ToLower(choice))
		if max(len(typed)-len(known), len(known)-len(typed)) >= least {
			continue
		}
		if d := distance(typed, known); d < least {
			best, least = choice, d
		}
	}
	return best
}

// Hint returns the remedy for an unknown word: the closest choice, or else the choices.
func Hint(word string, choices []string) string {
	if best := Closest(word, choices); best != "" {
		return fmt.Sprintf("did you mean %q?", best)
	}
	const most = 24
	if len(choices) > most {
		choices = append(choices[:most:most], "...")
	}
	return "choose from " + strings.Join(choices, ", ")
}

// distance counts the insertions, deletions, changes and swaps of neighbours
// that turn a into b.
func distance(a, b []rune) int {
	older, old, row := make([]int, len(b)+1), make([]int, len(b)+1), make([]int, len(b)+1)
	for j := range row {
		row[j] = j
	}
	for i := range a {
		older, old, row = old, row, older
		row[0] = i + 1
		for j := range b {
			change := old[j]
			if a[i] != b[j] {
				change++
			}
			row[j+1] = min(change, old[j+1]+1, row[j]+1)
			if i > 0 && j > 0 && a[i] == b[j-1] && a[i-1] == b[j] {
				row[j+1] = min(row[j+1], older[j-1]+1)
			}
		}
	}
	return row[len(b)]
}
