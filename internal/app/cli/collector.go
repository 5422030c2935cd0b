package cli

import (
	"runtime"
	"runtime/debug"
	"runtime/metrics"
)

// smallHeap is the size, in bytes, below which a garbage collection saves little memory, and
// can take as long as the whole solve.
const smallHeap = 32 << 20

// delayCollection lets a small heap grow to smallHeap before its next collection.
func delayCollection() {
	samples := []metrics.Sample{{Name: "/gc/heap/goal:bytes"}, {Name: "/gc/gogc:percent"}}
	metrics.Read(samples)
	goal, percent := samples[0].Value.Uint64(), samples[1].Value.Uint64()
	if goal < smallHeap/2 {
		usual := debug.SetGCPercent(int(percent * smallHeap / goal))
		runtime.AddCleanup(new(*int), func(percent int) { debug.SetGCPercent(percent) }, usual)
	}
}
