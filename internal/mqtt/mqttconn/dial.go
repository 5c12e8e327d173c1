package mqttconn

import (
	"context"
	"errors"

	"github.com/eclipse/paho.golang/packets"
)

// logIn speaks first on an open connection, and may add to its limits.
type logIn func(*Conn, Settings) (protocol, error)

// Dial connects and logs in. The context bounds only that.
// It tries MQTT 5 first, because only there does a broker name its limits, and then 3.1.1.
func Dial(ctx context.Context, s Settings) (*Conn, error) {
	c, err := dialV5(ctx, s)
	if failure, is := errors.AsType[*loginError](err); is && failure.mayBeOlder() && ctx.Err() == nil {
		c, err = dialV3(ctx, s)
	}
	if err == nil && s.Impatient != nil {
		go c.watch(s.Impatient)
	}
	return c, err
}

// dialV5 gives up what the broker does not take of a will.
func dialV5(ctx context.Context, s Settings) (*Conn, error) {
	var limits Limits
	for {
		c, err := dial(ctx, s, logInV5, limits)
		refusal, _ := errors.AsType[*loginError](err)
		switch {
		case refusal != nil && refusal.code == packets.ConnackRetainNotSupported && !limits.NoRetain:
			limits.NoRetain = true
		case refusal != nil && refusal.code == packets.ConnackQoSNotSupported && !limits.NoQoS1:
			limits.NoQoS1 = true
		default:
			return c, err
		}
	}
}

// dialV3 has to try out what the broker takes of a will, since all that it can do about one is to hang up.
func dialV3(ctx context.Context, s Settings) (*Conn, error) {
	c, firstErr := dial(ctx, s, logInV3, Limits{})
	if firstErr == nil || s.WillTopic == "" || !HungUp(firstErr) || TLSRefused(firstErr) {
		return c, firstErr
	}
	for _, limits := range []Limits{{NoQoS1: true}, {NoRetain: true}, {NoQoS1: true, NoRetain: true}} {
		trial, err := dial(ctx, s, logInV3, limits)
		if err != nil {
			continue
		}
		trial.Close()
		if c, err := dial(ctx, s, logInV3, Limits{}); err == nil {
			return c, nil // the broker was only starting up
		}
		return dial(ctx, s, logInV3, limits)
	}
	return nil, firstErr
}

func dial(ctx context.Context, s Settings, logIn logIn, limits Limits) (*Conn, error) {
	socket, err := openSocket(ctx, s)
	if err != nil {
		return nil, err
	}
	c := &Conn{socket: socket, limits: limits}
	c.alive, c.end = context.WithCancelCause(context.Background())
	stop := context.AfterFunc(ctx, c.Abort)
	defer stop()
	c.protocol, err = logIn(c, s)
	if err != nil {
		c.Abort()
		return nil, err
	}
	return c, nil
}

func (s Settings) receive(topic string, payload []byte, retained bool) {
	if s.Receive != nil {
		s.Receive(topic, payload, retained)
	}
}
