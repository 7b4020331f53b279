FROM python:3.11-slim

COPY . /source
RUN pip install --no-cache-dir --constraint /source/requirements.lock /source \
    && rm -r /source \
    && useradd --create-home tieline

USER tieline
WORKDIR /home/tieline
ENV TIELINE_LOG=json
EXPOSE 8000
CMD ["tieline", "serve", "--host", "0.0.0.0"]
