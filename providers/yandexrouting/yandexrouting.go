// Package yandexrouting is an unofficial client for Yandex Routing: route planning, calendar planning, monitoring and reference books.
//
// Planning and position uploads use the API key; monitoring and reference books use the OAuth token.
// A task is billed and has no idempotency key, so it is never repeated. Upserts are.
package yandexrouting

import (
	"context"
	"errors"
	"fmt"
	"net/http"

	"github.com/countersign/countersign/auth"
	"github.com/countersign/countersign/internal/redact"
	"github.com/countersign/countersign/internal/rest"
)

var provider = rest.Provider{
	Scheme:         auth.YandexRouting(),
	Operations:     operations,
	DefaultBaseURL: "https://courier.yandex.ru",
	Inspect:        inspect,
}

// Credentials need the API key, the OAuth token or both. FromEnv also reads YANDEXROUTING_BASE_URL, which replaces every host.
type Credentials struct {
	APIKey     string // YANDEXROUTING_API_KEY
	APISecret  string // in hex; with it every request is signed, without it none; YANDEXROUTING_API_SECRET
	OAuthToken string // YANDEXROUTING_OAUTH_TOKEN
}

func credentialsFromEnv() Credentials {
	return Credentials{APIKey: provider.Env("API_KEY"), APISecret: provider.Env("API_SECRET"), OAuthToken: provider.Env("OAUTH_TOKEN")}
}

func (c Credentials) authorize(s *rest.Settings) (*rest.Authorizer, error) {
	key, keyErr := s.Token("APIKey", "API_KEY", c.APIKey, false)
	token, tokenErr := s.Token("OAuthToken", "OAUTH_TOKEN", c.OAuthToken, false)
	if err := errors.Join(keyErr, tokenErr); err != nil {
		return nil, err
	}
	if key == "" && token == "" {
		return nil, errors.New("yandexrouting: Credentials.APIKey (YANDEXROUTING_API_KEY) and OAuthToken (YANDEXROUTING_OAUTH_TOKEN) " +
			"are both missing: planning needs the key, and monitoring the token")
	}
	sign := func(context.Context, *http.Request) error { return nil }
	if c.APISecret != "" {
		signer, err := s.Signer("", c.APISecret)
		if err != nil {
			return nil, err
		}
		sign = signer.Edit
	}
	authorize := func(ctx context.Context, req *http.Request) error {
		switch security := auth.OperationFrom(ctx).Security; {
		case security == "" && key != "":
			s.Scheme.SetKey(req, key)
		case security == "" && !req.URL.Query().Has("apikey") && req.Header.Get("Authorization") == "":
			return fmt.Errorf("%w: this call needs Credentials.APIKey (YANDEXROUTING_API_KEY)", auth.ErrAuthentication)
		case security == "oauth" && token == "":
			return fmt.Errorf("%w: this call needs Credentials.OAuthToken (YANDEXROUTING_OAUTH_TOKEN)", auth.ErrAuthentication)
		case token != "" && (security == "oauth" || security == "optional oauth"):
			req.Header.Set("Authorization", "OAuth "+token)
		}
		return sign(ctx, req)
	}
	return &rest.Authorizer{Sign: authorize, Secrets: []string{key, token, redact.Trim(c.APISecret)}}, nil
}
