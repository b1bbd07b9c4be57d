<script>
const { data, form } = $props();
</script>

<p>{(form ?? data).report}</p>
