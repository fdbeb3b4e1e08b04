package sandbox

import "github.com/countersign/countersign/providers/yandexrouting"

// YandexRouting names the provider of package yandexrouting.
const YandexRouting Provider = "yandexrouting"

// YandexRouting returns a client of the sandbox, with the API key and the OAuth token.
// It has waits of milliseconds and no rate limit, unless opts say otherwise.
func (s *Server) YandexRouting(opts ...yandexrouting.Option) *yandexrouting.Client {
	return connect(s, YandexRouting, opts, yandexrouting.New, func(svc *service) yandexrouting.Credentials {
		return yandexrouting.Credentials{APIKey: svc.Key, APISecret: svc.Secret, OAuthToken: svc.More["OAUTH_TOKEN"]}
	})
}
