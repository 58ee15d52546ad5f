"""One REDIS_URL, as each of the two libraries that use it must be given it."""

from urllib.parse import parse_qsl, quote, unquote, urlencode, urlsplit


def for_both(url: str) -> tuple[str, str]:
    """For redis-py and for kombu. Either one's spelling is taken."""
    if not url:
        return "", ""
    parts = urlsplit(url)
    query, scheme, netloc = dict(parse_qsl(parts.query)), parts.scheme, parts.netloc
    # Of what redis-py takes from the query, kombu takes the TLS options alone.
    user, password = (query.pop(name, "") for name in ("username", "password"))
    user = quote(unquote(parts.username or "") or user, safe="")
    password = quote(unquote(parts.password or "") or password, safe="")
    if user or password:
        netloc = f"{user}:{password}@{netloc.rpartition('@')[2]}"
    database = query.pop("db", query.pop("virtual_host", ""))
    if scheme in ("unix", "redis+socket", "socket"):
        rest, database = f"://{netloc}{parts.path}", database or "0"
        return (
            f"unix{rest}?{urlencode({**query, 'db': database})}",
            f"redis+socket{rest}?{urlencode({'virtual_host': database})}",
        )
    if scheme == "rediss":
        # Unless it is told to, kombu checks no certificate.
        checks = query.get("ssl_cert_reqs", "required").lower().removeprefix("cert_")
        query = {"ssl_check_hostname": str(checks != "none"), **query, "ssl_cert_reqs": checks}
    address = f"{scheme}://{netloc}/{database or parts.path.strip('/') or 0}"
    tls = {name: value for name, value in query.items() if name.startswith("ssl_")}
    return f"{address}?{urlencode(query)}".rstrip("?"), f"{address}?{urlencode(tls)}".rstrip("?")
