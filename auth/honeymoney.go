package auth

import "bufio"

// A HoneyMoneyForm is a departure from the usual HoneyMoney signature that some of the provider's samples show.
type HoneyMoneyForm int

// The other forms.
const (
	HoneyMoneyNoQuestionMark HoneyMoneyForm = iota + 1 // the query follows the path directly
	HoneyMoneyBase64                                   // Base64 instead of hex
)

// HoneyMoney returns HoneyMoney's scheme. It signs the body, the path and,
// if there is one, "?" and the query. A multipart body is left out.
//
// It has no timestamp or nonce, so a verifier cannot detect a replay.
func HoneyMoney(forms ...HoneyMoneyForm) Scheme {
	s := Scheme{
		Name: "honeymoney",
		Write: func(w *bufio.Writer, m *Message) {
			w.Write(m.Body)
			writeTarget(w, m)
		},
		Multipart:       MultipartOmitted,
		SignatureHeader: "X-Signature",
		KeyHeader:       "Authorization",
		KeyPrefix:       "Bearer ",
	}
	for _, form := range forms {
		switch form {
		case HoneyMoneyNoQuestionMark:
			s.Write = func(w *bufio.Writer, m *Message) {
				w.Write(m.Body)
				w.WriteString(m.Path)
				w.WriteString(m.Query)
			}
		case HoneyMoneyBase64:
			s.Encoding = Base64
		}
	}
	return s
}
