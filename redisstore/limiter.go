package redisstore

import (
	"context"
	"time"

	"github.com/redis/go-redis/v9"

	"github.com/countersign/countersign/auth"
	"github.com/countersign/countersign/internal/bucket"
)

// NewLimiter is auth.NewLimiter for all the clients that use the same Redis key. It goes by Redis's clock, not theirs.
// For a key of WunderTrading the limit is 1200 in a minute.
func NewLimiter(client redis.Cmdable, key string, limit int, window time.Duration) (auth.Limiter, error) {
	burst, interval, err := bucket.Size(limit, window)
	if err != nil {
		return nil, err
	}
	return &limiter{client: client, key: key, burst: int64(burst), interval: interval.Microseconds() + 1}, nil
}

type limiter struct {
	client          redis.Cmdable
	key             string
	burst, interval int64 // tokens, and microseconds per token
}

// The key holds the time, in microseconds, at which the bucket is full again.
var reserveScript = redis.NewScript(`
local time = redis.call('TIME')
local now = time[1] * 1000000 + time[2]
local full = math.max(now, tonumber(redis.call('GET', KEYS[1]) or 0)) + ARGV[1]
local wait = math.max(0, full - ARGV[2] - now)
if wait <= tonumber(ARGV[3]) then
	redis.call('SET', KEYS[1], string.format('%d', full), 'PX', math.ceil((full - now) / 1000) + 1)
end
return wait`)

func (l *limiter) Reserve(ctx context.Context, cost int, maxWait time.Duration) (time.Duration, error) {
	wait, err := reserveScript.Run(ctx, l.client, []string{l.key}, int64(cost)*l.interval, l.burst*l.interval, maxWait.Microseconds()).Int64()
	return time.Duration(wait) * time.Microsecond, named(err)
}
