package auth

import (
	"bytes"
	"context"
	"io"
	"net/http"
	"net/url"
	"slices"
	"strings"
)

// An attempt is one signed clone of a request, sent at most once. It is also the context that the clone is signed under.
type attempt struct {
	// Given by whoever makes the attempt, as are the seam's offset, body and key.
	context.Context
	cancel   context.CancelFunc
	original *http.Request // never changed
	sign     RequestEditor
	check    func() error   // may be nil; it has the last word, since signing can take long
	jar      http.CookieJar // may be nil
	signing

	clone    http.Request
	url      url.URL
	reader   bytes.Reader
	wire     wire
	unsigned bool // the signing editor or the check failed, so nothing was sent
}

// Value lends a Signer its seam.
func (a *attempt) Value(key any) any {
	if key == (signingKey{}) {
		return &a.signing
	}
	return a.Context.Value(key)
}

func (a *attempt) cloneAndSign() (err error) {
	a.clone, a.url = *a.original.WithContext(a), *a.original.URL
	clone := &a.clone
	clone.URL, clone.Header, a.req = &a.url, cloneHeader(a.original.Header), clone
	if a.key != "" {
		clone.Header[a.keyHeader] = []string{a.key}
	}
	if a.body == nil {
		if clone.Body, err = a.original.GetBody(); err != nil {
			return err
		}
	} else {
		clone.Body, clone.GetBody, clone.ContentLength = nil, nil, int64(len(a.body.data))
		if clone.ContentLength > 0 {
			a.reader.Reset(a.body.data)
			clone.Body = io.NopCloser(&a.reader)
		}
	}
	if a.jar != nil {
		for _, cookie := range a.jar.Cookies(&a.url) {
			clone.AddCookie(cookie)
		}
	}
	if err = a.sign(a, clone); err == nil && a.check != nil {
		err = a.check()
	}
	clone.GetBody = nil // without it net/http cannot send the body again
	return err
}

// cloneHeader copies h, with room for a signer's headers. The values are shared, but appending to them is safe.
func cloneHeader(h http.Header) http.Header {
	clone := make(http.Header, len(h)+6)
	for name, values := range h {
		clone[name] = values[:len(values):len(values)]
	}
	return clone
}

// secrets lists the credentials that a server or a transport might echo. They are read
// from the clone, so they are those that it was sent with, whatever has been rotated since.
func (a *attempt) secrets() []string {
	_, token, _ := strings.Cut(a.clone.Header.Get("Authorization"), " ")
	secrets := []string{token}
	// Any long value that an editor added may be one. A short one, such as a version, is in too many words to mask.
	added := func(before, after map[string][]string) {
		for name, values := range after {
			for _, value := range values {
				if len(value) >= 8 && value != a.key && !slices.Contains(before[name], value) {
					secrets = append(secrets, value)
				}
			}
		}
	}
	added(a.original.URL.Query(), a.url.Query())
	if a.signer == nil {
		added(a.original.Header, a.clone.Header)
		return secrets
	}
	return append(secrets, a.signer.secrets(&a.clone)...)
}
