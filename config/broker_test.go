package config

import (
	"fmt"
	"strings"
	"testing"
)

func TestTheBrokerMayBeAList(t *testing.T) {
	for _, broker := range []string{"[tcp://a:1883, tcp://b:1883]", `"tcp://a:1883,tcp://b:1883"`} {
		c, err := load(minimal+"mqtt: {broker: "+broker+"}", "dbsd.yaml")
		if err != nil || c.BrokerSettings().URL != "tcp://a:1883,tcp://b:1883" {
			t.Errorf("%s: got %v", broker, err)
		}
	}
	for _, broker := range []string{"[]", "[tcp://a, {b: c}]", "[tcp://a, embedded]", "[tcp://a, 'tcp://u:s3cret@b']"} {
		_, err := load(minimal+"mqtt: {broker: "+broker+"}", "dbsd.yaml")
		if text := fmt.Sprint(err); !strings.Contains(text, "mqtt.broker") || strings.Contains(text, "s3cret") {
			t.Errorf("%s: got %v", broker, err)
		}
	}
}
