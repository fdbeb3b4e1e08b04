package explain

import (
	"cmp"
	"errors"
	"fmt"
	"net/http"
	"regexp"
	"slices"

	"github.com/countersign/countersign/auth"
	"github.com/countersign/countersign/explain/internal/capture"
	"github.com/countersign/countersign/explain/internal/digest"
	"github.com/countersign/countersign/explain/internal/layout"
	"github.com/countersign/countersign/internal/payload"
	"github.com/countersign/countersign/internal/template"
)

// A subject is one reading of the request under diagnosis.
type subject struct {
	*inquiry
	request *http.Request
	body    []byte

	right     auth.Message // what the server signs
	asSent    auth.Message // the same, before the scheme's rules for the path and the query
	malformed error        // a field is not of its template's form
	signature string
	digests   []digest.Reading // of the signature
	noAgent   bool             // the scheme signs a User-Agent, and the capture has none
	trusted   bool             // the body's hash is the one that the request claims

	rightMAC    []byte
	rightLayout *layout.Layout
	pairable    []*mistake
	layouts     map[string]*layout.Layout
}

// An inquiry is what all the readings of a request share.
type inquiry struct {
	scheme  *auth.Scheme
	fields  []auth.Field
	capture *capture.Capture
	opts    Options
	key     []byte
	work    *budget
	notes   []string
}

func (q *inquiry) note(text string) {
	if !slices.Contains(q.notes, text) {
		q.notes = append(q.notes, text)
	}
}

// field returns where the scheme carries p. Its name is empty if it does not.
func (q *inquiry) field(p auth.Part) auth.Field {
	if i := slices.IndexFunc(q.fields, func(f auth.Field) bool { return f.Carries(p) }); i >= 0 {
		return q.fields[i]
	}
	return auth.Field{}
}

func (q *inquiry) read(body []byte) (*subject, error) {
	s := &subject{inquiry: q, request: q.capture.Request, body: body, layouts: map[string]*layout.Layout{}}
	s.signature = s.scheme.Carried(s.request, body, auth.PartSignature)
	if s.signature == "" {
		s.cutOddSignature()
	}
	s.digests = digest.Read(s.signature, len(s.hmacOf(nil, nil)))

	// This reading hashes nothing, so an error can only be a field's.
	plain := *s.scheme
	plain.Path, plain.Query, plain.HashBody, plain.Multipart = nil, nil, false, auth.MultipartOmitted
	s.asSent, s.malformed = plain.Message(s.request, body)
	var err error
	s.right, err = s.scheme.Message(s.request, body)
	s.right.Secret, s.right.Passphrase = s.opts.Secret, cmp.Or(s.opts.Passphrase, s.right.Passphrase)
	if name := s.hashField().Name; name != "" && (err != nil && s.malformed == nil || s.capture.Hidden) {
		s.right.BodyHash, s.trusted = s.claimedHash(), true
		s.note("The capture lacks the file or the body, so " + name + " was taken on trust.")
	}

	if s.noAgent = s.scheme.UserAgent != "" && s.right.UserAgent == ""; s.noAgent {
		s.right.UserAgent = s.capture.DefaultAgent
	}
	switch {
	case s.noAgent && s.capture.AgentHidden:
		return nil, fmt.Errorf("%s signs the User-Agent, which a copied fetch call does not show: add it to the headers", s.scheme.Name)
	case s.right.Host == "" && s.scheme.Signs(auth.PartHost):
		return nil, fmt.Errorf("%s signs the host, which the capture does not show: add a Host header", s.scheme.Name)
	case s.opts.Passphrase == "" && s.scheme.Signs(auth.PartPassphrase) && s.field(auth.PartPassphrase).Name == "":
		return nil, errors.New(s.scheme.Name + " signs a passphrase, and none was given")
	}
	return s, nil
}

// cutOddSignature takes a signature such as b'...' out of a header that it shares with other parts,
// and leaves a plain one in its place, so that the scheme can read the others.
func (s *subject) cutOddSignature() {
	f, pattern := s.field(auth.PartSignature), "^"
	pieces, _ := template.Parse(f.Value) // the scheme was checked
	for _, piece := range pieces {
		switch {
		case !piece.Placeholder:
			pattern += regexp.QuoteMeta(piece.Text)
		case piece.Text == string(auth.PartSignature):
			pattern += "(.+)"
		default:
			pattern += ".*?"
		}
	}
	form, err := regexp.Compile(pattern + "$")
	if err != nil || f.In != auth.InHeader {
		return
	}
	text := s.request.Header.Get(f.Name)
	if at := form.FindStringSubmatchIndex(text); at != nil {
		s.signature, s.request = text[at[2]:at[3]], s.request.Clone(s.request.Context())
		s.request.Header.Set(f.Name, text[:at[2]]+"0"+text[at[3]:])
	}
}

// sent returns the reading of the signature that stands for mac, or nil.
func (s *subject) sent(mac []byte) *digest.Reading {
	for i := range s.digests {
		if s.digests[i].Is(mac) {
			return &s.digests[i]
		}
	}
	return nil
}

func (s *subject) multipart() bool { return payload.IsMultipart(s.request.Header) }

// hashesFile reports whether a file's hash stands for this request's body.
func (s *subject) hashesFile() bool {
	return s.multipart() && s.scheme.Multipart == auth.MultipartFileHash
}

func (s *subject) hashesBody() bool { return s.scheme.HashBody || s.hashesFile() }

// hashField returns where the request repeats the signed hash. Its name is empty if it does not.
func (s *subject) hashField() auth.Field {
	if s.hashesFile() && s.scheme.FileHashHeader != "" {
		return auth.Field{Name: s.scheme.FileHashHeader, Value: "{" + string(auth.PartBodyHash) + "}"}
	}
	return s.field(auth.PartBodyHash)
}

func (s *subject) claimedHash() string {
	if s.hashesFile() && s.scheme.FileHashHeader != "" {
		return s.request.Header.Get(s.scheme.FileHashHeader)
	}
	return s.scheme.Carried(s.request, s.body, auth.PartBodyHash)
}

// layout returns the parts of the string that the server signs.
func (s *subject) layout() *layout.Layout {
	if s.rightLayout == nil {
		s.rightLayout = s.layoutOf(s.scheme.SignedBytes(s.right), &s.right)
	}
	return s.rightLayout
}
