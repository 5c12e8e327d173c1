package document

import "strings"

// Closest returns the candidate that word most likely misspells, or "" if none is near.
func Closest(word string, candidates []string) string {
	const longestKey = 64
	if word == "" || len(word) > longestKey {
		return ""
	}
	best, fewest := "", max(1, min(3, len(word)/3))+1
	for _, candidate := range candidates {
		edits := editDistance(squash(word), squash(candidate))
		// The commonest slips are a unit left off or changed, and a name spelt out in full.
		if edits > 1 && (stem(word) == stem(candidate) || word == stem(candidate) ||
			len(candidate) > 2 && strings.HasPrefix(word, candidate)) {
			edits = 1
		}
		if edits < fewest {
			best, fewest = candidate, edits
		}
	}
	return best
}

func squash(word string) string {
	return strings.NewReplacer("_", "", "-", "", " ", "").Replace(strings.ToLower(word))
}

func stem(word string) string {
	if at := strings.LastIndex(word, "_"); at > 0 {
		return word[:at]
	}
	return word
}

// editDistance counts insertions, deletions, changes and swaps of neighbours.
func editDistance(a, b string) int {
	cost := make([][]int, len(a)+1)
	for i := range cost {
		cost[i] = make([]int, len(b)+1)
		for j := range cost[i] {
			switch {
			case i == 0 || j == 0:
				cost[i][j] = i + j
			case a[i-1] == b[j-1]:
				cost[i][j] = cost[i-1][j-1]
			default:
				cost[i][j] = 1 + min(cost[i-1][j], cost[i][j-1], cost[i-1][j-1])
				if i > 1 && j > 1 && a[i-1] == b[j-2] && a[i-2] == b[j-1] {
					cost[i][j] = min(cost[i][j], 1+cost[i-2][j-2])
				}
			}
		}
	}
	return cost[len(a)][len(b)]
}
