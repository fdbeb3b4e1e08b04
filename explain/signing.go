package explain

import (
	"github.com/countersign/countersign/auth"
	"github.com/countersign/countersign/explain/internal/layout"
	"github.com/countersign/countersign/internal/redact"
)

// A signing is one way in which the sender may have signed. Each step has a field of its own, so that
// any two mistakes combine. A nil step is done as the scheme does it.
type signing struct {
	auth.Message
	content []byte // the body that Body and BodyHash stand for

	rawQuery string               // as sent, and the source of Query if it differs or a step below is set
	order    func(pairs []string) // of the query's pairs as sent
	encode   func(pair string) string
	late     func(*auth.Message) // applied once the query is settled

	recodeBody func([]byte) []byte
	spellHash  func(hexDigits string) string
	method     string // as the string spells it
	rejoin     func(*layout.Layout)
	recodeText func([]byte) []byte

	secret    string
	key       func(secret string) ([]byte, error)
	pad       [2]string // round the key
	padSecret bool      // and round the secret in the signed string
	recodeKey func([]byte) []byte

	mac   func(key, text []byte) []byte
	chain func(key []byte, l *layout.Layout) []byte
}

// signing returns the right way of signing, changed by the mistakes.
func (s *subject) signing(mistakes ...*mistake) *signing {
	way := &signing{Message: s.right, content: s.right.Body, rawQuery: s.asSent.Query, secret: s.opts.Secret}
	for _, m := range mistakes {
		m.apply(way)
	}
	return way
}

// masked returns w with a mask for each credential in its string. Masking the finished
// string instead would miss a secret that is short, encoded or in another charset.
func (s *subject) masked(w *signing) *signing {
	for _, credential := range []*string{&w.Secret, &w.Passphrase, &w.Key, &w.Token} {
		if *credential != "" {
			*credential = redact.Mask
		}
	}
	recode := w.recodeText
	w.recodeText = func(text []byte) []byte {
		if text = []byte(s.hide(string(text))); recode != nil {
			return recode(text)
		}
		return text
	}
	if recodeBody := w.recodeBody; recodeBody != nil && s.layout().Index(layout.Hash) < 0 {
		w.recodeBody = func(body []byte) []byte { return recodeBody([]byte(s.hide(string(body)))) }
	}
	return w
}

type signed struct{ text, mac []byte }

// sign takes the steps in the order in which a sender would, and charges them to the budget. The MAC is nil if there is no key.
func (s *subject) sign(w *signing) signed {
	s.settle(w)
	text := s.scheme.SignedBytes(w.Message)
	var l *layout.Layout
	if w.method != "" || w.rejoin != nil || w.chain != nil {
		l = s.layoutOf(text, &w.Message).Clone()
		if i := l.Index(layout.Method); i >= 0 && w.method != "" {
			l.Parts[i].Text = w.method
		}
		if w.rejoin != nil {
			w.rejoin(l)
		}
		text = l.Bytes()
	}
	if w.recodeText != nil {
		s.work.left -= costToRewrite * len(text)
		text = w.recodeText(text)
	}
	s.work.left -= costToSign * len(text)

	key, err := s.key, error(nil)
	if w.key != nil {
		key, err = w.key(w.secret)
	}
	if w.pad != [2]string{} {
		key = []byte(w.pad[0] + string(key) + w.pad[1])
	}
	if w.recodeKey != nil {
		key = w.recodeKey(key)
	}
	switch {
	case err != nil:
		return signed{text, nil}
	case w.chain != nil:
		s.work.left -= costOfTry * len(l.Parts)
		return signed{text, w.chain(key, l)}
	case w.mac != nil:
		return signed{text, w.mac(key, text)}
	}
	return signed{text, s.hmacOf(key, text)}
}

// settle completes the message.
func (s *subject) settle(w *signing) {
	if w.order != nil || w.encode != nil || w.rawQuery != s.asSent.Query {
		s.work.left -= 8 * costToRewrite * len(w.rawQuery) // it is decoded, sorted and encoded again
		w.Query = s.query(w)
	}
	if w.late != nil {
		w.late(&w.Message)
	}
	if w.recodeBody != nil {
		s.work.left -= costToRewrite * len(w.content)
		s.bodyOf(w.recodeBody(w.content))(w)
	}
	if w.spellHash != nil {
		w.BodyHash = w.spellHash(w.BodyHash)
	}
	if w.padSecret {
		w.Secret = w.pad[0] + w.Secret + w.pad[1]
	}
}

// bodyOf returns the change that signs body in place of the one that was sent. It hashes body once, when first needed.
func (s *subject) bodyOf(body []byte) func(*signing) {
	var hash string
	return func(w *signing) {
		if hash == "" && s.hashesBody() {
			s.work.left -= costToSign * len(body)
			hash = s.bodyHashOf(body)
		}
		w.Body, w.content, w.BodyHash = body, body, hash
	}
}

// layoutOf cuts up text, which the scheme signs for m. A text that is too long to probe stays whole.
func (s *subject) layoutOf(text []byte, m *auth.Message) *layout.Layout {
	s.work.left -= costToSign * len(text)
	if l := s.layouts[string(text)]; l != nil {
		return l
	}
	if !s.work.afford(layout.Probes*(costOfTry+costToSign*len(text)), s.work.left/2) {
		return layout.Whole(string(text))
	}
	s.layouts[string(text)] = layout.Of(s.scheme, *m)
	return s.layouts[string(text)]
}
