// Package countersign is the root of typed, signed, safely retried clients for five APIs.
// Import a package under providers/; this one only holds the code generation.
package countersign

//go:generate -command oapi go run github.com/oapi-codegen/oapi-codegen/v2/cmd/oapi-codegen

//go:generate oapi -config specs/config/models.yaml -package cxpay -o gen/cxpay/models.gen.go specs/cxpay.yaml
//go:generate oapi -config specs/config/stock.yaml -package cxpay -o gen/cxpay/client.gen.go specs/cxpay.yaml
//go:generate oapi -config specs/config/aliases.yaml -package cxpay -o providers/cxpay/types.gen.go specs/cxpay.yaml
//go:generate oapi -config specs/config/methods.yaml -package cxpay -o providers/cxpay/operations.gen.go specs/cxpay.yaml
//go:generate oapi -config specs/config/client.yaml -package cxpay -o providers/cxpay/client.gen.go specs/cxpay.yaml

//go:generate oapi -config specs/config/models.yaml -package honeymoney -o gen/honeymoney/models.gen.go specs/honeymoney.yaml
//go:generate oapi -config specs/config/stock.yaml -package honeymoney -o gen/honeymoney/client.gen.go specs/honeymoney.yaml
//go:generate oapi -config specs/config/aliases.yaml -package honeymoney -o providers/honeymoney/types.gen.go specs/honeymoney.yaml
//go:generate oapi -config specs/config/methods.yaml -package honeymoney -o providers/honeymoney/operations.gen.go specs/honeymoney.yaml
//go:generate oapi -config specs/config/client.yaml -package honeymoney -o providers/honeymoney/client.gen.go specs/honeymoney.yaml

//go:generate oapi -config specs/config/models.yaml -package iexexchanger -o gen/iexexchanger/models.gen.go specs/iexexchanger.yaml
//go:generate oapi -config specs/config/stock.yaml -package iexexchanger -o gen/iexexchanger/client.gen.go specs/iexexchanger.yaml
//go:generate oapi -config specs/config/aliases.yaml -package iexexchanger -o providers/iexexchanger/types.gen.go specs/iexexchanger.yaml
//go:generate oapi -config specs/config/methods.yaml -package iexexchanger -o providers/iexexchanger/operations.gen.go specs/iexexchanger.yaml
//go:generate oapi -config specs/config/client.yaml -package iexexchanger -o providers/iexexchanger/client.gen.go specs/iexexchanger.yaml

//go:generate oapi -config specs/config/models.yaml -package wundertrading -o gen/wundertrading/models.gen.go specs/wundertrading.yaml
//go:generate oapi -config specs/config/stock.yaml -package wundertrading -o gen/wundertrading/client.gen.go specs/wundertrading.yaml
//go:generate oapi -config specs/config/aliases.yaml -package wundertrading -o providers/wundertrading/types.gen.go specs/wundertrading.yaml
//go:generate oapi -config specs/config/methods.yaml -package wundertrading -o providers/wundertrading/operations.gen.go specs/wundertrading.yaml
//go:generate oapi -config specs/config/client.yaml -package wundertrading -o providers/wundertrading/client.gen.go specs/wundertrading.yaml

//go:generate oapi -config specs/config/models.yaml -package yandexrouting -o gen/yandexrouting/models.gen.go specs/yandexrouting.yaml
//go:generate oapi -config specs/config/stock.yaml -package yandexrouting -o gen/yandexrouting/client.gen.go specs/yandexrouting.yaml
//go:generate oapi -config specs/config/aliases.yaml -package yandexrouting -o providers/yandexrouting/types.gen.go specs/yandexrouting.yaml
//go:generate oapi -config specs/config/methods.yaml -package yandexrouting -o providers/yandexrouting/operations.gen.go specs/yandexrouting.yaml
//go:generate oapi -config specs/config/client.yaml -package yandexrouting -o providers/yandexrouting/client.gen.go specs/yandexrouting.yaml

//go:generate go run ./internal/dev/doctables
