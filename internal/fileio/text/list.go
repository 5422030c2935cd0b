package text

import (
	"fmt"
	"strings"
)

// List words a list of at least one item for a message, as in "a, b and c". It
// names the first few, and counts the rest.
func List(items []int, name func(int) string) string {
	const most = 5
	var names []string
	for _, item := range items[:min(len(items), most)] {
		names = append(names, name(item))
	}
	if len(items) > most {
		names[most-1] = fmt.Sprintf("%d more", len(items)-most+1)
	}
	last := len(names) - 1
	if last == 0 {
		return names[0]
	}
	return strings.Join(names[:last], ", ") + " and " + names[last]
}
