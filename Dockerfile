FROM python:3.11-slim

COPY . /source
RUN pip install --no-cache-dir --constraint /source/requirements.txt /source \
    && rm -r /source \
    && useradd --create-home --uid 1000 ergoplan \
    && install --directory --owner ergoplan /data

USER ergoplan
WORKDIR /data
# The search is compiled for the processor that runs it, and kept with the data.
ENV ERGOPLAN_DATA_DIR=/data NUMBA_CACHE_DIR=/data/compiled PYTHONUNBUFFERED=1
VOLUME /data
EXPOSE 8000
CMD ["ergoplan", "serve", "--host", "0.0.0.0"]
