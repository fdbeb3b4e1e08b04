package provider

import (
	"net/http"
	"net/url"
	"slices"
	"strings"

	"github.com/countersign/countersign/auth"
	"github.com/countersign/countersign/internal/redact"
)

// Secrets returns the values of the variables that must not be printed.
func (p *Provider) Secrets() (secrets []string) {
	for _, v := range p.Variables() {
		if v.Secret {
			secrets = append(secrets, p.Env(v.Suffix))
		}
	}
	return secrets
}

// CredentialsIn returns the credentials in a signed request that no variable holds.
func (p *Provider) CredentialsIn(req *http.Request) []string {
	_, token, _ := strings.Cut(req.Header.Get("Authorization"), " ")
	return []string{token, p.Carried(req, nil, auth.PartSignature), p.Carried(req, nil, auth.PartSignedPassphrase), p.Carried(req, nil, auth.PartToken)}
}

// Header returns the scheme's header of this name, in any letter case, or the zero Field.
func (p *Provider) Header(name string) auth.Field {
	for _, field := range p.AllFields() {
		if field.In == auth.InHeader && strings.EqualFold(field.Name, name) {
			return field
		}
	}
	return auth.Field{}
}

// IsCredential reports whether the scheme puts a value in this header that must be kept out of logs.
func (p *Provider) IsCredential(header string) bool {
	parts := []auth.Part{auth.PartSignature, auth.PartKey, auth.PartPassphrase, auth.PartSignedPassphrase, auth.PartToken}
	return slices.ContainsFunc(parts, p.Header(header).Carries)
}

// FillsFromEnv reports whether a header's value comes from a variable.
func (p *Provider) FillsFromEnv(header string) bool {
	return !p.FromFile && strings.EqualFold(header, "Authorization") ||
		slices.ContainsFunc([]auth.Part{auth.PartKey, auth.PartPassphrase, auth.PartSignedPassphrase}, p.Header(header).Carries)
}

// SignsKey reports whether a request cannot be signed without the API key.
func (p *Provider) SignsKey() bool {
	return p.FromFile && (p.Signs(auth.PartKey) || slices.ContainsFunc(p.AllFields(), func(f auth.Field) bool {
		return f.Carries(auth.PartKey) && (f.In != auth.InHeader || f.Carries(auth.PartSignature))
	}))
}

// MaskPassphrase puts redact.Mask where a signed request carries the passphrase in the clear.
func (p *Provider) MaskPassphrase(req *http.Request) {
	passphrase := p.Env("PASSPHRASE")
	for _, field := range p.AllFields() {
		if !field.Carries(auth.PartPassphrase) {
			continue
		}
		pieces := strings.Split(field.Text(req, nil), passphrase)
		if field.In == auth.InHeader {
			req.Header.Set(field.Name, strings.Join(pieces, redact.Mask))
			continue
		}
		for i := range pieces {
			pieces[i] = url.QueryEscape(pieces[i])
		}
		pairs := strings.Split(req.URL.RawQuery, "&")
		for i, pair := range pairs {
			name, _, _ := strings.Cut(pair, "=")
			if plain, _ := url.QueryUnescape(name); plain == field.Name {
				pairs[i] = name + "=" + strings.Join(pieces, redact.Mask)
			}
		}
		req.URL.RawQuery = strings.Join(pairs, "&")
	}
}
