package soak_test

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"

	"github.com/countersign/countersign/auth"
	"github.com/countersign/countersign/sandbox"
)

// A crashAudit judges every call of every life of every worker. A write keeps its tag
// through them all, so "did not happen" is judged by when its requests were carried out.
type crashAudit struct {
	*audit
	forgotten int // applied, but in the end neither reported as done nor listed as unknown

	kills, made, replayed, contended, listed, listedAndApplied int

	mu       sync.Mutex
	calls    map[int][]call // by the write's number, like arrivals
	arrivals map[int][]arrival
}

type call struct {
	report
	worker int
	final  bool // its process ran to the end
}

// An arrival is a write's request that the sandbox took up. The times are Unix nanoseconds.
type arrival struct{ callStart, at int64 }

// observe runs after the sandbox has dealt with a request, and before it replies.
func (a *crashAudit) observe(seen sandbox.Request) {
	n, arrived := 0, arrival{at: time.Now().UnixNano()}
	_, err := fmt.Sscan(seen.Header.Get(callHeader), &n, &arrived.callStart)
	if err != nil || seen.Method == "GET" || seen.Status/100 == 4 || seen.Fault == sandbox.LoseRequest || seen.Fault == sandbox.FailBefore {
		return
	}
	a.mu.Lock()
	defer a.mu.Unlock()
	a.arrivals[n] = append(a.arrivals[n], arrived)
}

func (a *crashAudit) addLife(worker int, reports []report, killed bool) {
	a.mu.Lock()
	defer a.mu.Unlock()
	if killed {
		a.kills++
	}
	for _, r := range reports {
		a.calls[r.N] = append(a.calls[r.N], call{r, worker, !killed})
	}
}

func (a *crashAudit) compare(load workload, applied ledger, listed map[string]auth.JournalEntry) {
	a.strays, a.listed = len(applied), len(listed)
	for n := 1; n <= *writes; n++ {
		w := load.write(n, 0)
		ids, last := applied[w.tag], verdict{write: w, outcome: unknown}
		for _, c := range a.calls[n] {
			v := verdict{write: w, outcome: c.Outcome, id: c.ID}
			a.check(c, v, ids)
			if c.final && last.outcome != succeeded {
				last = v
			}
		}
		a.conclude(last, len(ids))
		if contended(a.calls[n]) {
			a.contended++
		}
		if len(ids) == 0 {
			continue
		}
		a.strays--
		// A listing is of use only with what an operator needs to settle it.
		if entry := listed[w.tag]; entry.Operation == w.operation && (entry.Reference != "" || w.row != lookedUp) {
			a.listedAndApplied++
		} else if last.outcome != succeeded {
			a.violate(&a.forgotten, last, "applied, but neither reported as done nor listed as unknown")
		}
	}
}

func (a *crashAudit) check(c call, v verdict, ids []string) {
	if a.made++; c.Replayed {
		a.replayed++
	}
	a.checkSuccess(v, ids)
	if v.outcome != didNotHappen {
		return
	}
	a.denials++
	// Only a later call may have applied it.
	if slices.ContainsFunc(a.arrivals[c.N], func(r arrival) bool { return r.callStart == c.Start || r.at < c.Start }) {
		v.err = errors.New(c.Denial)
		a.violate(&a.hidden, v, `"did not happen", but applied`)
	}
}

// contended reports whether a worker asked for a write while another was at work on it.
func contended(calls []call) bool {
	return slices.ContainsFunc(calls, func(working call) bool {
		return !working.Replayed && working.Outcome == succeeded && slices.ContainsFunc(calls, func(other call) bool {
			return other.worker != working.worker && other.Start < working.End && working.Start < other.End
		})
	})
}

func (a *crashAudit) assertKept(t *testing.T) {
	t.Helper()
	a.assertClean(t)
	assert.Zero(t, a.forgotten, strings.Join(a.examples, "\n"))
	a.assertMostSucceeded(t)
	assert.Positive(t, a.replayed)
	assert.Positive(t, a.listedAndApplied)
	assert.Positive(t, a.denials)
}

func (a *crashAudit) String() string {
	return fmt.Sprintf("\n%d kills, %d calls, %d answered from the journal, %d writes in two workers at once\n"+
		"listed as unknown: %d, of those applied: %d\napplied, but neither reported as done nor listed: %d%s",
		a.kills, a.made, a.replayed, a.contended, a.listed, a.listedAndApplied, a.forgotten, a.audit)
}
