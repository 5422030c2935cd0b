package parallel

import "time"

// The times are set against the scheduler's slice of a few milliseconds, which
// is what a job loses when its worker is preempted.
const (
	// firstCredit covers the start of a worker.
	firstCredit = time.Millisecond

	// mostCredit lets a quiet machine ride out a lost slice or two.
	mostCredit = 10 * time.Millisecond

	// A pause lasts leastPause and pausePerDebt times the debt, so that on a
	// busy machine trying the workers again wastes about a tenth of the time.
	leastPause   = 30 * time.Millisecond
	pausePerDebt = 8
)

// account keeps track of the time that the workers save, and sends them home
// while they lose it. It decides who runs a shard, never what the shards are.
type account struct {
	credit time.Duration
	resume time.Time
}

func (a *account) paused(now time.Time) bool { return now.Before(a.resume) }

// record books the time that a job saved, or if negative lost.
func (a *account) record(now time.Time, saved time.Duration) {
	a.credit = min(a.credit+saved, mostCredit)
	if a.credit < 0 {
		a.resume, a.credit = now.Add(leastPause-pausePerDebt*a.credit), firstCredit
	}
}
