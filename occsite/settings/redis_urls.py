"""One REDIS_URL, as each of the two libraries that use it must be given it."""

from urllib.parse import parse_qsl, urlencode, urlsplit


def for_both(url: str) -> tuple[str, str]:
    """For redis-py and for kombu. Either one's spelling is taken."""
    parts = urlsplit(url)
    query, rest = dict(parse_qsl(parts.query)), f"://{parts.netloc}{parts.path}"
    if parts.scheme in ("unix", "redis+socket", "socket"):
        database = query.pop("db", None) or query.pop("virtual_host", "0")
        return (
            f"unix{rest}?{urlencode({**query, 'db': database})}",
            f"redis+socket{rest}?{urlencode({'virtual_host': database})}",
        )
    if parts.scheme == "rediss":
        # Unless it is told to, kombu checks no certificate.
        checks = query.get("ssl_cert_reqs", "required").lower().removeprefix("cert_")
        query = {"ssl_check_hostname": str(checks != "none"), **query, "ssl_cert_reqs": checks}
        url = f"rediss{rest}?{urlencode(query)}"
    return url, url
