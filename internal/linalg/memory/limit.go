package memory

import (
	"math"
	"os"
	"strconv"
	"strings"
	"sync"
)

// ContainerLimit returns the memory of the container that the process runs in, or
// math.MaxInt64. The system grants a request beyond it, and ends the process later.
var ContainerLimit = sync.OnceValue(func() int64 {
	return leastLimit("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")
})

// leastLimit skips the files that are missing or hold no number.
func leastLimit(paths ...string) int64 {
	least := int64(math.MaxInt64)
	for _, path := range paths {
		text, _ := os.ReadFile(path)
		if limit, err := strconv.ParseInt(strings.TrimSpace(string(text)), 10, 64); err == nil && limit > 0 {
			least = min(least, limit)
		}
	}
	return least
}
