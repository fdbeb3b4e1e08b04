// Package iexexchanger is an unofficial client for the Exchanger API v3 of iEXExchanger: quotes, orders and their follow-up.
//
// Each operator runs it on its own domain, so a base URL is required. The provider's contract and
// its guides show replies in different shapes; both decode into the same fields.
package iexexchanger

import (
	"context"
	"net/http"

	"github.com/countersign/countersign/auth"
	"github.com/countersign/countersign/internal/redact"
	"github.com/countersign/countersign/internal/rest"
)

var provider = rest.Provider{
	Scheme:       auth.IEXExchanger(),
	Operations:   operations,
	DefaultPath:  "/api/v3",
	Inspect:      inspect,
	Open:         open,
	SecretFields: []string{"card_number", "income_account", "outcome_account", "from_requisite", "to_requisite", "income_code"},
	MinKeyLength: 8,
	MaxKeyLength: 191,
}

// Credentials are an API key of one installation. FromEnv also needs IEXEXCHANGER_BASE_URL; one without a path gets /api/v3.
type Credentials struct {
	APIKey    string // the bearer token; IEXEXCHANGER_API_KEY
	APISecret string // the HMAC secret, without which nothing is signed; IEXEXCHANGER_API_SECRET
}

func credentialsFromEnv() Credentials {
	return Credentials{APIKey: provider.Env("API_KEY"), APISecret: provider.Env("API_SECRET")}
}

func (c Credentials) authorize(s *rest.Settings) (*rest.Authorizer, error) {
	token, err := s.Token("APIKey", "API_KEY", c.APIKey, true)
	if err != nil {
		return nil, err
	}
	var signer *auth.Signer
	if c.APISecret != "" {
		if signer, err = s.Signer(token, c.APISecret); err != nil {
			return nil, err
		}
	}
	sign := func(ctx context.Context, req *http.Request) error {
		switch {
		case auth.OperationFrom(ctx).Security == "none":
		case signer != nil:
			return signer.Edit(ctx, req)
		default:
			s.Scheme.SetKey(req, token)
		}
		return nil
	}
	return &rest.Authorizer{Sign: sign, Secrets: []string{token, redact.Trim(c.APISecret)}}, nil
}
