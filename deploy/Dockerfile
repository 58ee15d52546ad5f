# From the top of the checkout: docker build --file deploy/Dockerfile --tag occsite .
FROM python:3.13-slim AS build
COPY scripts/requirements.txt /tmp/
RUN python -m venv /opt/occsite \
    && /opt/occsite/bin/pip install --no-cache-dir --require-hashes -r /tmp/requirements.txt
COPY . /src
RUN /opt/occsite/bin/pip install --no-cache-dir --no-deps /src

FROM python:3.13-slim
RUN apt-get update \
    && apt-get install -y --no-install-recommends tesseract-ocr \
    && rm -rf /var/lib/apt/lists/* \
    && useradd --system --create-home --home-dir /var/lib/occsite occsite
COPY --from=build /opt/occsite /opt/occsite
ENV PATH=/opt/occsite/bin:$PATH \
    DJANGO_SETTINGS_MODULE=occsite.settings.production \
    OCCSITE_DATA_DIR=/var/lib/occsite \
    PYTHONUNBUFFERED=1
USER occsite
WORKDIR /var/lib/occsite
EXPOSE 8000
ENTRYPOINT ["occsite"]
CMD ["run", "web", "--bind", "0.0.0.0:8000"]
