// Package cxpay is an unofficial client for CX Pay: checkouts, captures, refunds and payment links.
//
// Amounts are integers in the currency's smallest unit. Every write carries an idempotency key, and so is retried safely.
package cxpay

import (
	"github.com/countersign/countersign/auth"
	"github.com/countersign/countersign/internal/rest"
)

var provider = rest.Provider{
	Scheme:         auth.CXPay(),
	Operations:     operations,
	DefaultBaseURL: "https://api.cxpay.net/v1",
	Inspect:        inspect,
	DropEmptyQuery: true, // as the provider's sample does; how the server signs one is not established
}

// Credentials are an API key of CX Pay. FromEnv also reads CXPAY_BASE_URL.
type Credentials struct {
	APIKey    string // the key id; CXPAY_API_KEY
	APISecret string // in Base64, as shown; CXPAY_API_SECRET
}

func credentialsFromEnv() Credentials {
	return Credentials{APIKey: provider.Env("API_KEY"), APISecret: provider.Env("API_SECRET")}
}

func (c Credentials) authorize(s *rest.Settings) (*rest.Authorizer, error) {
	return s.KeyAndSecret(c.APIKey, c.APISecret)
}
