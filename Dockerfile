FROM python:3.11-slim-trixie

# Its pg_dump has TLS, which the bundled one lacks, and is version 17 like the Compose file's server.
RUN apt-get update \
    && apt-get install --yes --no-install-recommends postgresql-client \
    && rm -r /var/lib/apt/lists

COPY . /source
RUN pip install --no-cache-dir --constraint /source/requirements.lock /source \
    && rm -r /source \
    && useradd --create-home tieline

USER tieline
WORKDIR /home/tieline
RUN mkdir backups && mkdir --mode=700 home
ENV TIELINE_LOG=json
EXPOSE 8000
CMD ["tieline", "serve", "--host", "0.0.0.0"]
