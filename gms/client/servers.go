package client

import (
	"slices"
	"time"

	"google.golang.org/protobuf/proto"

	"github.com/tlacover/tlacover/gms/internal/pb"
)

func (c *Client) lastLeader() string {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.leader
}

func (c *Client) noteAnswer(address string, took time.Duration, isWrite bool) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.leader = address; isWrite {
		c.took[address] = took
	}
}

// patienceWith spares a slow cluster a wasted first try of each write.
func (c *Client) patienceWith(address string) time.Duration {
	c.mu.Lock()
	defer c.mu.Unlock()
	return max(c.config.RetryAfter, 2*c.took[address])
}

func (c *Client) knownServers() []string {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.servers
}

func (c *Client) knownEpoch() *uint64 {
	c.mu.Lock()
	defer c.mu.Unlock()
	return proto.Uint64(c.epoch)
}

// learn follows a change of members.
func (c *Client) learn(members *pb.Members) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if members.GetEpoch() <= c.epoch {
		return
	}
	c.epoch, c.servers = members.Epoch, nil
	for _, m := range members.Members {
		c.servers = append(c.servers, m.Address)
	}
	for _, address := range c.config.Servers {
		if !slices.Contains(c.servers, address) {
			c.servers = append(c.servers, address)
		}
	}
}
