package main

import (
	"fmt"
	"io"
	"maps"
	"net/http"
	"slices"
	"strings"
	"time"

	"github.com/countersign/countersign/auth"
	"github.com/countersign/countersign/cmd/countersign/internal/provider"
	"github.com/countersign/countersign/internal/redact"
	"github.com/countersign/countersign/internal/rest"
)

// trace makes a client show its attempts on w. It never shows a body.
func trace(s *rest.Settings, p *provider.Provider, w io.Writer) {
	t := &tracer{Provider: p, w: w, secrets: p.Secrets()}
	s.HTTPClient = &http.Client{Transport: t}
	s.OnAttempt = func(a auth.Attempt) {
		result := fmt.Sprint("HTTP ", a.Status)
		if a.Status == 0 {
			result = "no reply"
		}
		fmt.Fprintf(w, "* %s, attempt %d: %s in %s", a.Operation, a.Number, result, a.Duration.Round(time.Millisecond))
		if a.Retry {
			fmt.Fprintf(w, "; trying again in %s", a.Wait.Round(time.Millisecond))
		}
		fmt.Fprintln(w)
	}
}

type tracer struct {
	*provider.Provider
	w       io.Writer
	secrets []string
}

func (t *tracer) RoundTrip(req *http.Request) (*http.Response, error) {
	_, token, _ := strings.Cut(req.Header.Get("Authorization"), " ")
	secrets := append(slices.Clip(t.secrets), token)
	t.show(">", req.Method+" "+redact.Text(req.URL.String(), secrets...), req.Header, secrets)
	resp, err := http.DefaultTransport.RoundTrip(req)
	if err == nil {
		t.show("<", resp.Proto+" "+redact.Text(resp.Status, secrets...), resp.Header, secrets)
	}
	return resp, err
}

func (t *tracer) show(mark, first string, header http.Header, secrets []string) {
	fmt.Fprintln(t.w, mark, first)
	for _, name := range slices.Sorted(maps.Keys(header)) {
		text := redact.Secrets(strings.Join(header[name], ", "), secrets...)
		// Under a scheme without a nonce, a signature is good for any number of requests.
		if t.CarriesCredential(name) || strings.EqualFold(name, t.SignatureHeader) || strings.HasSuffix(name, "Cookie") {
			text = redact.Mask
		}
		fmt.Fprintf(t.w, "%s %s: %s\n", mark, name, text)
	}
}
