-- A database of format version 1. Never change this file: every later version must still read it.
CREATE TABLE countersign_format (version INTEGER NOT NULL);
CREATE TABLE countersign_writes (
  provider        TEXT NOT NULL,
  account         TEXT NOT NULL,
  idempotency_key TEXT NOT NULL,
  operation       TEXT NOT NULL,
  reference       TEXT NOT NULL,
  request_hash    TEXT NOT NULL,
  state           TEXT NOT NULL CHECK (state IN ('pending', 'done', 'not done')),
  owner           TEXT NOT NULL,
  sent_at         BIGINT,
  leased_until    BIGINT,
  expires_at      BIGINT,
  result          BLOB,
  PRIMARY KEY (provider, account, idempotency_key));
CREATE INDEX countersign_writes_pending ON countersign_writes (sent_at) WHERE state = 'pending';
CREATE INDEX countersign_writes_expiry ON countersign_writes (expires_at) WHERE expires_at IS NOT NULL;
CREATE TABLE countersign_keys (
  key_hash   BLOB NOT NULL PRIMARY KEY,
  owner      TEXT NOT NULL,
  expires_at BIGINT NOT NULL);
CREATE INDEX countersign_keys_expiry ON countersign_keys (expires_at);

INSERT INTO countersign_format VALUES (1);
INSERT INTO countersign_writes VALUES
  ('honeymoney', 'shop', 'in flight', 'CreatePayout', 'ext-1', 'hash', 'pending', 'first', 1800000000123, 1800000010123, NULL, NULL),
  ('honeymoney', 'shop', 'unknown', 'CreatePayout', 'ext-1', 'hash', 'pending', 'first', 1800000000123, NULL, NULL, NULL),
  ('honeymoney', 'shop', 'done', 'CreatePayout', 'ext-1', 'hash', 'done', 'first', 1800000000123, NULL, 99999999999999, x'7b7d'),
  ('honeymoney', 'shop', 'not done', 'CreatePayout', 'ext-1', 'hash', 'not done', 'first', 1800000000123, NULL, 99999999999999, NULL);
-- The SHA-256 of "abc".
INSERT INTO countersign_keys VALUES (x'ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad', '', 99999999999999);
