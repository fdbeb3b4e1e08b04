package auth_test

import (
	"io"
	"math/rand/v2"
	"net/http"
	"net/url"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/countersign/countersign/auth"
	"github.com/countersign/countersign/internal/schemes"
)

var awkward = []string{"", " ", "+", "@", ",", "[", "]", "[]", "/", "%2F", "%", "&", "=", "?", "#", "\"", "\n", "~", "Заказ", "é", "a", "Z", "7"}

func awkwardText(r *rand.Rand) string {
	var text strings.Builder
	for range r.IntN(4) {
		text.WriteString(awkward[r.IntN(len(awkward))])
	}
	return text.String()
}

// awkwardTarget escapes its query in each of the ways that clients do.
func awkwardTarget(r *rand.Rand) string {
	escapes := []*strings.Replacer{
		strings.NewReplacer(), strings.NewReplacer("+", "%20"), strings.NewReplacer("%5B", "[", "%5D", "]", "%2C", ",", "%40", "@"),
	}
	target := "/v1"
	for range 1 + r.IntN(3) {
		target += "/p" + url.PathEscape(awkwardText(r))
	}
	for i := range r.IntN(5) {
		escape := escapes[r.IntN(len(escapes))]
		target += "?&&&"[i:i+1] + escape.Replace(url.QueryEscape("q"+awkwardText(r))+"="+url.QueryEscape(awkwardText(r)))
	}
	return target
}

// tamperings returns a change to each part that the scheme signs.
func tamperings(s auth.Scheme) map[string]func(*http.Request) {
	changes := map[string]func(*http.Request){
		"path": func(r *http.Request) { r.URL.RawPath, r.URL.Path = r.URL.EscapedPath()+"x", r.URL.Path+"x" },
		"query": func(r *http.Request) {
			if r.URL.RawQuery += "x"; r.URL.RawQuery == "x" {
				r.URL.RawQuery = "x=1"
			}
		},
		"body": func(r *http.Request) {
			r.Body, r.GetBody = io.NopCloser(io.MultiReader(r.Body, strings.NewReader(" "))), nil
			r.ContentLength++
		},
		"signature": func(r *http.Request) {
			r.Header.Set(s.SignatureHeader, strings.Map(func(c rune) rune {
				if c >= '0' && c <= '8' || c >= 'A' && c <= 'Y' {
					return c + 1
				}
				return c
			}, r.Header.Get(s.SignatureHeader)))
		},
	}
	if s.Name != "honeymoney" {
		changes["method"] = func(r *http.Request) { r.Method = http.MethodPatch }
	}
	if s.TimestampHeader != "" {
		changes["timestamp"] = func(r *http.Request) {
			r.Header.Set(s.TimestampHeader, string(s.TimeFormat.Append(nil, time.Now().Add(3*time.Second))))
		}
	}
	for _, name := range []string{s.NonceHeader, s.WindowHeader, s.BodyHashHeader} {
		if name != "" {
			changes[name] = func(r *http.Request) { r.Header.Set(name, r.Header.Get(name)+"1") }
		}
	}
	if s.UserAgent != "" {
		changes["user agent"] = func(r *http.Request) { r.Header.Del("User-Agent") }
	}
	return changes
}

// Pitfalls: escaping and order that differ between signing and sending, and a User-Agent added after signing.
func TestAwkwardRequestsVerifyUntilChanged(t *testing.T) {
	for _, scheme := range schemes.All() {
		t.Run(scheme.Name, func(t *testing.T) {
			eachProtocol(t, func(t *testing.T, h2 bool) {
				server := serve(t, h2, newVerifier(t, scheme, auth.VerifierConfig{}).Middleware(answer(http.StatusNoContent, "")))
				signer, r := newSigner(t, scheme), rand.New(rand.NewPCG(1, 2))
				for range 60 {
					method := []string{http.MethodGet, http.MethodPost, http.MethodPut, http.MethodDelete}[r.IntN(4)]
					target, body := awkwardTarget(r), awkwardText(r)
					send := func(change func(*http.Request)) int {
						req := newRequest(t.Context(), t, method, server.URL+target, body)
						require.NoError(t, signer.Edit(t.Context(), req))
						sent := req.URL.RequestURI()
						require.True(t, strings.HasPrefix(sent, target), "signing made %s of %s", sent, target)
						change(req)
						resp, err := server.Client().Do(req)
						require.NoError(t, err)
						defer resp.Body.Close()
						io.Copy(io.Discard, resp.Body)
						require.Equal(t, h2, resp.ProtoMajor == 2)
						return resp.StatusCode
					}
					for part, change := range tamperings(scheme) {
						require.Equal(t, http.StatusUnauthorized, send(change), "%s %s %q with another %s", method, target, body, part)
					}
					require.Equal(t, http.StatusNoContent, send(func(*http.Request) {}), "%s %s %q", method, target, body)
				}
			})
		})
	}
}
