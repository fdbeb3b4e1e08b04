package explain

import (
	"cmp"
	"iter"
	"slices"
)

// A mistake is one entry of what the search tries: what a report says of it, and what it does to a signing.
// To add one, add a row to a table, or a line to a function, that catalogue names.
type mistake struct {
	Finding
	apply func(*signing)
	rank  rank
}

// A rank says how much of the search a mistake deserves.
type rank int

const (
	common rank = iota
	rare        // it is tried last, and only with a common one
	alone       // it is tried in no pair
)

// catalogue lists the mistakes that could be made with this request. Where two give the same bytes, the earlier is reported.
func (s *subject) catalogue() []mistake {
	return slices.Concat(
		s.pathMistakes(), s.queryMistakes(), s.bodyMistakes(), s.absentQueryMistakes(), s.hashMistakes(),
		s.methodMistakes(), s.windowMistakes(), s.agentMistakes(), s.timeMistakes(), s.separatorMistakes(), s.partMistakes(),
		s.secretMistakes(), s.charsetMistakes(), s.hmacMistakes(), s.chainMistakes(), s.claimMistakes(),
	)
}

// Work is counted and not timed, so that a request gets the same answer on a loaded machine.
// The unit is about a nanosecond of a slow core: BenchmarkSearch shows what the bound comes to.
const (
	searchBudget = 1_000_000_000

	costOfTry     = 3000
	costToSign    = 3  // a byte: it is copied and hashed
	costToRewrite = 30 // a byte of JSON, of a query or of text in another charset
)

// A budget is the work that is left, shared by all the readings of one capture.
type budget struct {
	left int
	cut  bool // some work was left undone
}

// afford takes cost from the budget, unless that would leave less than reserve.
func (b *budget) afford(cost, reserve int) bool {
	if b.left-cost < reserve {
		b.cut = true
		return false
	}
	b.left -= cost
	return true
}

// A match is a way of signing that reproduces the signature.
type match struct {
	*subject
	mistakes []*mistake
	mac      []byte
}

// search returns the fewest mistakes that reproduce the signature under any reading, or nil.
func search(readings []*subject) *match {
	for _, s := range readings { // whatever it costs: a right request must be found right
		if s.rightMAC = s.sign(s.signing()).mac; s.sent(s.rightMAC) != nil {
			return &match{s, nil, s.rightMAC}
		}
	}
	for _, stage := range []func(*subject) *match{(*subject).trySingles, (*subject).tryOtherTimes, (*subject).tryPairs} {
		for _, s := range readings {
			if found := stage(s); found != nil {
				return found
			}
		}
	}
	return nil
}

// try signs with these mistakes. It returns no MAC once the budget is down to reserve.
func (s *subject) try(reserve int, mistakes ...*mistake) (mac []byte, found *match) {
	if !s.work.afford(costOfTry, reserve) {
		return nil, nil
	}
	if mac = s.sign(s.signing(mistakes...)).mac; s.sent(mac) != nil {
		found = &match{s, slices.Clone(mistakes), mac}
	}
	return mac, found
}

// trySingles also keeps for pairs the mistakes that change something, and that no earlier one of their cause equals.
func (s *subject) trySingles() *match {
	// The catalogue holds copies of the body and of the query.
	if !s.work.afford(costOfTry+3*costToSign*len(s.body)+8*costToRewrite*len(s.asSent.Query), 0) {
		return nil
	}
	all, seen := s.catalogue(), map[string]bool{}
	for i := range all {
		m := &all[i]
		mac, found := s.try(0, m)
		if found != nil {
			return found
		}
		if effect := string(m.Cause) + string(mac); mac != nil && m.rank != alone && !slices.Equal(mac, s.rightMAC) && !seen[effect] {
			seen[effect], s.pairable = true, append(s.pairable, m)
		}
	}
	return nil
}

// tryOtherTimes leaves half of what is left for pairs.
func (s *subject) tryOtherTimes() *match {
	reserve := s.work.left / 2
	for m := range s.otherTimes() {
		if mac, found := s.try(reserve, &m); mac == nil || found != nil {
			return found
		}
	}
	return nil
}

func (s *subject) tryPairs() *match {
	slices.SortStableFunc(s.pairable, func(a, b *mistake) int { return cmp.Compare(a.rank, b.rank) })
	for a, b := range pairsOf(s.pairable) {
		if a.Cause == b.Cause || a.rank == rare && b.rank == rare {
			continue
		}
		if _, found := s.try(0, a, b); found != nil || !s.work.afford(0, costOfTry) {
			return found
		}
	}
	return nil
}

// pairsOf yields all the pairs among the first n items before any with the next.
func pairsOf[T any](items []T) iter.Seq2[T, T] {
	return func(yield func(T, T) bool) {
		for j, b := range items {
			for _, a := range items[:j] {
				if !yield(a, b) {
					return
				}
			}
		}
	}
}
