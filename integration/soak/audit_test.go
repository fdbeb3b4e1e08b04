package soak_test

import (
	"fmt"
	"regexp"
	"strings"

	"github.com/countersign/countersign/sandbox"
)

// An outcome is what the caller was told.
type outcome int

const (
	succeeded outcome = iota
	didNotHappen
	unknown
)

type told struct {
	row     string
	outcome outcome
}

type violations struct {
	duplicates   int // writes applied more than once; an upsert may be, and is not counted
	reusedNonces int
	lost         int // reported as successes, but never applied
	hidden       int // reported as not having happened, but applied
}

// An audit compares what callers were told with the ledger.
type audit struct {
	violations
	requests, faulted int
	outcomes          map[string]*[3]int // by row
}

var tagPattern = regexp.MustCompile(`soak-\d{27}`)

// add audits a closed sandbox. results is keyed by operation and tag.
func (a *audit) add(box *sandbox.Server, results map[string]told) {
	applied := map[string]int{}
	for _, entry := range box.Ledger() {
		applied[entry.Operation+tagPattern.FindString(entry.Path+entry.Body)]++
	}
	for key, result := range results {
		n := applied[key]
		switch {
		case n == 0 && result.outcome == succeeded:
			a.lost++
		case n > 0 && result.outcome == didNotHappen:
			a.hidden++
		}
		if n > 1 && result.row != safe {
			a.duplicates++
		}
		if a.outcomes[result.row] == nil {
			a.outcomes[result.row] = new([3]int)
		}
		a.outcomes[result.row][result.outcome]++
	}
	nonces := map[string]bool{}
	for _, seen := range box.Requests() {
		if a.requests++; seen.Fault != "" {
			a.faulted++
		}
		if nonces[seen.Nonce] {
			a.reusedNonces++
		}
		nonces[seen.Nonce] = seen.Nonce != ""
	}
}

func (a *audit) String() string {
	var text strings.Builder
	fmt.Fprintf(&text, "\n%d requests, %.1f%% faulted\n", a.requests, 100*float64(a.faulted)/float64(a.requests))
	fmt.Fprintf(&text, "applied twice or more: %d\nreused nonces: %d\nsuccess, but not applied: %d\n\"did not happen\", but applied: %d\n",
		a.duplicates, a.reusedNonces, a.lost, a.hidden)
	for _, row := range []string{safe, keyed, lookedUp, once} {
		n := a.outcomes[row]
		total := n[succeeded] + n[didNotHappen] + n[unknown]
		fmt.Fprintf(&text, "%-16s %6d writes: %6d succeeded, %5d did not happen, %5d unknown (%.2f%%)\n",
			row, total, n[succeeded], n[didNotHappen], n[unknown], 100*float64(n[unknown])/float64(total))
	}
	return text.String()
}
