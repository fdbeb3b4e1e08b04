package explain

import (
	"crypto/hmac"
	"crypto/sha256"
	"slices"
	"strings"

	"github.com/countersign/countersign/auth"
)

// A signing is one way in which the sender may have signed.
type signing struct {
	auth.Message
	secret string
	key    func(secret string) ([]byte, error)

	order  func(pairs []string) // of the query's pairs as sent; nil for the scheme's
	encode func(pair string) string
	late   func(*auth.Message) // applied once the query is settled
	rejoin func(l *layout)
	chain  func(key []byte, l *layout) []byte
}

// A mistake changes a signing.
type mistake struct {
	Finding
	apply func(*signing)
}

// searchBudget bounds the bytes that one search hashes, to about a second's worth.
const searchBudget = 1 << 30

// search returns the fewest mistakes that reproduce mac, and the string that was signed. That is nil if none do.
func (s *subject) search(mac []byte) ([]Finding, []byte) {
	if mac == nil {
		return nil, nil
	}
	spent := 0
	var found []Finding
	var signed []byte
	try := func(mistakes ...*mistake) (stop bool) {
		way := signing{Message: s.right, secret: s.opts.Secret, key: s.scheme.Key}
		for _, m := range mistakes {
			m.apply(&way)
		}
		text, sum := s.sign(&way)
		if hmac.Equal(sum, mac) {
			for _, m := range mistakes {
				found = append(found, m.Finding)
			}
			signed = append([]byte{}, text...)
			return true
		}
		if spent += 4 * len(text); spent > searchBudget { // the text is copied a few times too
			s.notes = append(s.notes, "The request is so large that not every mistake was tried.")
			return true
		}
		return false
	}
	if try() {
		return found, signed
	}
	// Where two mistakes give the same bytes, the earlier one here is reported.
	all := slices.Concat(s.pathMistakes(), s.queryMistakes(), s.bodyMistakes(), s.headerMistakes(), s.separatorMistakes(), s.secretMistakes(), s.chainMistakes())
	for i := range all {
		if try(&all[i]) {
			return found, signed
		}
	}
	for i := range all {
		for j := i + 1; j < len(all); j++ {
			if all[i].Cause != all[j].Cause && try(&all[i], &all[j]) {
				return found, signed
			}
		}
	}
	return nil, nil
}

func (s *subject) sign(way *signing) (signed, mac []byte) {
	key, err := way.key(way.secret)
	if err != nil {
		return nil, nil
	}
	if way.order != nil || way.encode != nil {
		way.Query = s.query(way)
	}
	if way.late != nil {
		way.late(&way.Message)
	}
	signed = s.scheme.SignedBytes(way.Message)
	if way.rejoin == nil && way.chain == nil {
		return signed, sum(key, string(signed))
	}
	l := s.layout(string(signed), &way.Message)
	if way.rejoin != nil {
		way.rejoin(l)
	}
	text := strings.Join(l.pieces(), "")
	if way.chain != nil {
		return []byte(text), way.chain(key, l)
	}
	return []byte(text), sum(key, text)
}

func sum(key []byte, text string) []byte {
	mac := hmac.New(sha256.New, key)
	mac.Write([]byte(text))
	return mac.Sum(nil)
}
