package sandbox

import (
	"maps"
	"net/http"
	"slices"
	"strings"
	"time"

	"github.com/countersign/countersign/internal/rest"
	"github.com/countersign/countersign/providers/cxpay"
	"github.com/countersign/countersign/providers/honeymoney"
	"github.com/countersign/countersign/providers/iexexchanger"
	"github.com/countersign/countersign/providers/wundertrading"
	"github.com/countersign/countersign/providers/yandexrouting"
	"github.com/countersign/countersign/sandbox/internal/standin"
)

// IEXExchanger returns a client of the sandbox. Like the other four it has
// waits of milliseconds and no rate limit, unless opts say otherwise.
func (s *Server) IEXExchanger(opts ...iexexchanger.Option) *iexexchanger.Client {
	return connect(s, IEXExchanger, opts, iexexchanger.New, func(svc *service) iexexchanger.Credentials {
		return iexexchanger.Credentials{APIKey: svc.Key, APISecret: svc.Secret}
	})
}

// HoneyMoney returns a client of the sandbox, with the fixed token.
func (s *Server) HoneyMoney(opts ...honeymoney.Option) *honeymoney.Client {
	return connect(s, HoneyMoney, opts, honeymoney.New, func(svc *service) honeymoney.Credentials {
		return honeymoney.Credentials{APIKey: svc.Key, APISecret: svc.Secret}
	})
}

// CXPay returns a client of the sandbox.
func (s *Server) CXPay(opts ...cxpay.Option) *cxpay.Client {
	return connect(s, CXPay, opts, cxpay.New, func(svc *service) cxpay.Credentials {
		return cxpay.Credentials{APIKey: svc.Key, APISecret: svc.Secret}
	})
}

// WunderTrading returns a client of the sandbox.
func (s *Server) WunderTrading(opts ...wundertrading.Option) *wundertrading.Client {
	return connect(s, WunderTrading, opts, wundertrading.New, func(svc *service) wundertrading.Credentials {
		return wundertrading.Credentials{APIKey: svc.Key, APISecret: svc.Secret}
	})
}

// YandexRouting returns a client of the sandbox, with the API key and the OAuth token.
func (s *Server) YandexRouting(opts ...yandexrouting.Option) *yandexrouting.Client {
	return connect(s, YandexRouting, opts, yandexrouting.New, func(svc *service) yandexrouting.Credentials {
		return yandexrouting.Credentials{APIKey: svc.Key, APISecret: svc.Secret, OAuthToken: svc.More["OAUTH_TOKEN"]}
	})
}

func connect[Client, Credentials any](
	s *Server, provider Provider, opts []rest.Option, open func(Credentials, ...rest.Option) (*Client, error), credentials func(*service) Credentials,
) *Client {
	svc, _ := s.service(provider) // it is one of the constants
	client, err := open(credentials(svc), append([]rest.Option{func(settings *rest.Settings) {
		settings.BaseURL, settings.HTTPClient, settings.Limiter = s.URL+svc.BasePath, s.HTTPClient(), nil
		settings.Policy.MinBackoff, settings.Policy.MaxBackoff, settings.PollInterval = time.Millisecond, 10*time.Millisecond, time.Millisecond
	}}, opts...)...)
	if err != nil {
		s.fail(err)
	}
	return client
}

// HTTPClient returns a client that trusts the sandbox's certificate, and whose connections close with the sandbox.
func (s *Server) HTTPClient() *http.Client { return &http.Client{Transport: s.transport} }

// Env returns the variables that point FromEnv and the command line at the sandbox. The credentials are fixed, and no secret.
func (s *Server) Env() map[string]string {
	env := map[string]string{}
	for _, svc := range s.services {
		values := map[string]string{"BASE_URL": s.URL + svc.BasePath, "API_KEY": svc.Key, "API_SECRET": svc.Secret, "WEBHOOK_SECRET": svc.WebhookSecret}
		if maps.Copy(values, svc.More); slices.Contains(svc.Prefixes, standin.TokenPath) {
			values["TOKEN_URL"] = s.URL + standin.TokenPath
		}
		for suffix, text := range values {
			if text != "" {
				env[strings.ToUpper(svc.Scheme.Name)+"_"+suffix] = text
			}
		}
	}
	return env
}
