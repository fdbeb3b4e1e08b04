package soak_test

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/countersign/countersign/auth"
	"github.com/countersign/countersign/sandbox"
)

// An outcome is what a caller was told.
type outcome int

const (
	succeeded outcome = iota
	didNotHappen
	unknown
)

// A verdict is what a caller came to believe of one sending of a write.
type verdict struct {
	write
	outcome outcome
	id      string // of what a success made, if it says
	err     error
}

// judge reads a call's result as the docs say to. An accepted write has happened, though its reply is lost.
func judge(w write, id string, err error) verdict {
	v := verdict{write: w, outcome: didNotHappen, id: id, err: err}
	switch {
	case err == nil, errors.Is(err, auth.ErrAccepted):
		v.outcome = succeeded
	case errors.Is(err, auth.ErrOutcomeUnknown):
		v.outcome = unknown
	}
	return v
}

// A history has a verdict for each time that a logical write was sent as a new one.
type history []verdict

// A ledger has the ids of the writes that were applied, by tag.
type ledger map[string][]string

func readLedger(entries []sandbox.Entry) ledger {
	applied := ledger{}
	for _, entry := range entries {
		tag := tagPattern.FindString(entry.Path + entry.Body)
		applied[tag] = append(applied[tag], entry.ID)
	}
	return applied
}

type violations struct {
	duplicates   int // logical writes applied more than once; an upsert may be, and is not counted
	lost         int // reported as successes, but never applied or with the id of something else
	hidden       int // reported as not having happened, but applied
	strays       int // applied, but no caller's
	reusedNonces int
}

// An audit compares what callers were told with the ledger.
type audit struct {
	violations
	examples          []string // the first few violations
	requests, faulted int
	denials           int                // verdicts of "did not happen"
	outcomes          map[string]*[3]int // by row, the last verdict of each logical write
}

func newAudit() *audit {
	return &audit{outcomes: map[string]*[3]int{safe: {}, keyed: {}, lookedUp: {}, once: {}}}
}

// add audits the histories of logical writes against all that was applied while they were made.
func (a *audit) add(histories []history, applied ledger) {
	a.strays += len(applied)
	for _, h := range histories {
		times := 0
		for i, v := range h {
			if v.outcome == didNotHappen {
				a.denials++
			}
			if i+1 < len(h) && h[i+1].tag == v.tag {
				continue // the ledger cannot tell these apart, but a false "did not happen" shows as a duplicate
			}
			ids := applied[v.tag]
			if times += len(ids); len(ids) > 0 {
				a.strays--
			}
			a.checkSuccess(v, ids)
			if v.outcome == didNotHappen && len(ids) > 0 {
				a.violate(&a.hidden, v, `"did not happen", but applied`)
			}
		}
		a.conclude(h[len(h)-1], times)
	}
}

func (a *audit) checkSuccess(v verdict, ids []string) {
	if v.outcome == succeeded && (len(ids) == 0 || v.id != "" && !slices.Contains(ids, v.id)) {
		a.violate(&a.lost, v, fmt.Sprintf("success with the id %q, but the ledger has %q", v.id, ids))
	}
}

// conclude takes the last verdict of a logical write, and how many times it was applied.
func (a *audit) conclude(last verdict, times int) {
	if times > 1 && last.row != safe {
		a.violate(&a.duplicates, last, fmt.Sprintf("applied %d times", times))
	}
	a.outcomes[last.row][last.outcome]++
}

func (a *audit) violate(count *int, v verdict, what string) {
	if *count++; *count <= 5 {
		a.examples = append(a.examples, fmt.Sprintf("%s %s: %s (error: %v)", v.operation, v.tag, what, v.err))
	}
}

func (a *audit) addRequests(requests []sandbox.Request) {
	nonces := map[string]bool{}
	for _, seen := range requests {
		if a.requests++; seen.Fault != "" {
			a.faulted++
		}
		if nonces[seen.Nonce] {
			a.reusedNonces++
		}
		nonces[seen.Nonce] = seen.Nonce != ""
	}
}

func (a *audit) assertClean(t *testing.T) {
	t.Helper()
	assert.Zero(t, a.violations, strings.Join(a.examples, "\n"))
}

// assertFaulted checks that the run was as hard as it claims.
func (a *audit) assertFaulted(t *testing.T) {
	t.Helper()
	assert.InDelta(t, faultShare, float64(a.faulted)/float64(a.requests), 0.1)
}

func (a *audit) assertMostSucceeded(t *testing.T) {
	t.Helper()
	for row, n := range a.outcomes {
		assert.Greater(t, n[succeeded], n[didNotHappen]+n[unknown], "%s: giving up would pass the audit too", row)
	}
}

func (a *audit) String() string {
	var text strings.Builder
	fmt.Fprintf(&text, "\n%d requests, %.1f%% faulted\n", a.requests, 100*float64(a.faulted)/float64(a.requests))
	fmt.Fprintf(&text, "applied twice or more: %d\nreused nonces: %d\nsuccess, but not applied: %d\n\"did not happen\": %d, of those applied: %d\n",
		a.duplicates, a.reusedNonces, a.lost, a.denials, a.hidden)
	for _, row := range []string{safe, keyed, lookedUp, once} {
		n := a.outcomes[row]
		if total := n[succeeded] + n[didNotHappen] + n[unknown]; total > 0 {
			fmt.Fprintf(&text, "%-16s %6d writes: %6d succeeded, %5d did not happen, %5d unknown (%.2f%%)\n",
				row, total, n[succeeded], n[didNotHappen], n[unknown], 100*float64(n[unknown])/float64(total))
		}
	}
	return text.String()
}

func TestTheAuditSeesEachViolation(t *testing.T) {
	payout, upsert := &kind{row: lookedUp}, &kind{row: safe}
	told := func(k *kind, tag string, o outcome, id string) verdict {
		return verdict{write: write{k, tag}, outcome: o, id: id}
	}
	for name, c := range map[string]struct {
		history history
		applied ledger
		want    violations
	}{
		"rightly sent anew":   {history{told(payout, "a", didNotHappen, ""), told(payout, "b", succeeded, "1")}, ledger{"b": {"1"}}, violations{}},
		"wrongly sent anew":   {history{told(payout, "a", didNotHappen, ""), told(payout, "b", succeeded, "2")}, ledger{"a": {"1"}, "b": {"2"}}, violations{duplicates: 1, hidden: 1}},
		"anew under one tag":  {history{told(payout, "a", didNotHappen, ""), told(payout, "a", succeeded, "")}, ledger{"a": {"1", "1"}}, violations{duplicates: 1}},
		"an upsert repeated":  {history{told(upsert, "a", unknown, ""), told(upsert, "b", succeeded, "")}, ledger{"a": {""}, "b": {""}}, violations{}},
		"an upsert denied":    {history{told(upsert, "a", didNotHappen, ""), told(upsert, "b", succeeded, "")}, ledger{"a": {""}, "b": {""}}, violations{hidden: 1}},
		"never applied":       {history{told(payout, "a", succeeded, "")}, ledger{}, violations{lost: 1}},
		"the id of another":   {history{told(payout, "a", succeeded, "2")}, ledger{"a": {"1"}}, violations{lost: 1}},
		"a write with no tag": {history{told(payout, "a", unknown, "")}, ledger{"": {"1"}}, violations{strays: 1}},
	} {
		a := newAudit()
		a.add([]history{c.history}, c.applied)
		assert.Equal(t, c.want, a.violations, name)
	}
}
