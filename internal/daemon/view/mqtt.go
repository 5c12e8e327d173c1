package view

import "time"

// UnreadOutcome counts, among the outcomes, the messages on topics that no source reads.
const UnreadOutcome = "unread_topic"

// MQTT is who uses the broker, and what of that comes to nothing.
type MQTT struct {
	// Brokers are the addresses that the station is connected to.
	Brokers []string `json:"brokers"`
	// Embedded says whether clients are known, which they are only at the embedded broker.
	Embedded bool `json:"embedded"`
	// Clients are the first few of ClientCount, by id.
	ClientCount  int             `json:"client_count"`
	Clients      []Client        `json:"clients"`
	Refused      []RefusedClient `json:"refused"`
	UnreadTopics []UnreadTopic   `json:"unread_topics"`
}

// Client is a connected client of the embedded broker.
type Client struct {
	ID       string    `json:"id"`
	Host     string    `json:"host"`
	Protocol string    `json:"protocol"`
	Since    time.Time `json:"since"`
	Messages uint64    `json:"messages"`
}

// RefusedClient is something that the embedded broker has lately denied a client.
type RefusedClient struct {
	ID   string `json:"id"`
	Host string `json:"host"`
	// Cause completes a sentence that starts with the client.
	Cause string    `json:"cause"`
	Count uint64    `json:"count"`
	Last  time.Time `json:"last"`
}

// UnreadTopic is a topic that has lately had messages, and that no source reads.
type UnreadTopic struct {
	Topic   string    `json:"topic"`
	Count   uint64    `json:"count"`
	Last    time.Time `json:"last"`
	Example string    `json:"example"`
}
